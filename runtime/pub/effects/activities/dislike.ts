import { Dislike } from "../../../../generated/activitystreams/index.js";
import { idsOf } from "../../../model/items.js";
import { reachOfVote } from "../../outbox/reach.js";
import type { ActivityRules } from "../rules.js";
import { LIKING } from "../state/reactions.js";
import { endRelation, mayBeRenewal, readRelation } from "../state/relations.js";

/** `Dislike` withdraws the actor's `Like` of its objects, as a vote down does on a forum. Dislikes are not counted. */
export const dislikeRules: ActivityRules = {
  type: Dislike,
  reaches: reachOfVote,
  async apply(context, dislike) {
    const areCurrent: boolean[] = [];
    for (const object of idsOf(dislike.object))
      areCurrent.push(await endRelation(context, LIKING, object, { act: dislike }));
    return areCurrent.length === 0 || areCurrent.includes(true) ? "current" : "overtaken";
  },
  /** NodeBB has one id for all of an actor's votes down on one post, so the same bytes are new after a `Like`. */
  async isNewAct({ tx, author }, arrival) {
    for (const object of idsOf(arrival.activity.object)) {
      const like = await readRelation(tx, "like", author.id, object);
      if (like?.holds && mayBeRenewal(arrival, like)) return true;
    }
    return false;
  },
};
