import { Announce } from "../../../../generated/activitystreams/index.js";
import { reachOfBoost } from "../../outbox/reach.js";
import type { ActivityRules } from "../rules.js";
import { SHARING } from "../state/reactions.js";
import { relationRules } from "../state/relations.js";

/** `Announce` joins the `shares` of a local object (ActivityPub 7.11). An announced activity is received too. */
export const announceRules: ActivityRules = {
  type: Announce,
  needs: ["object"],
  sharesObjects: true,
  reaches: reachOfBoost,
  ...relationRules(SHARING),
};
