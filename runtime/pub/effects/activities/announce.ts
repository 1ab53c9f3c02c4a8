import { Announce } from "../../../../generated/activitystreams/index.js";
import { idsOf } from "../../../model/items.js";
import { reachOfBoost } from "../../outbox/reach.js";
import type { ActivityRules } from "../rules.js";
import { react, retract } from "../state/reactions.js";

/** `Announce` joins the `shares` of a local object (ActivityPub 7.11). An announced activity is received too. */
export const announceRules: ActivityRules = {
  type: Announce,
  needs: ["object"],
  sharesObjects: true,
  reaches: reachOfBoost,
  async apply(context, announce) {
    for (const object of idsOf(announce.object)) await react(context, "shares", object, announce);
  },
  async undo(context, announce, id) {
    for (const object of idsOf(announce.object)) await retract(context, "shares", object, id);
  },
};
