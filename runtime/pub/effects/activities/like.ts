import { Like } from "../../../../generated/activitystreams/index.js";
import { reachOfVote } from "../../outbox/reach.js";
import type { ActivityRules } from "../rules.js";
import { LIKING } from "../state/reactions.js";
import { relationRules } from "../state/relations.js";

/** `Like` joins the `likes` of a local object, and the `liked` of a local actor (ActivityPub 6.8 and 7.10). */
export const likeRules: ActivityRules = {
  type: Like,
  needs: ["object"],
  reaches: reachOfVote,
  ...relationRules(LIKING),
};
