import { Add } from "../../../../generated/activitystreams/index.js";
import type { ActivityRules } from "../rules.js";
import { changeMembers } from "../state/members.js";

/** `Add` puts its objects into a stored collection of the actor's (ActivityPub 6.6 and 7.8). */
export const addRules: ActivityRules = {
  type: Add,
  needs: ["object", "target"],
  // Mastodon sends the same bytes each time that a post is pinned, and applying them twice does no harm.
  isRepeatable: true,
  apply: (context, add) => changeMembers(context, add, "add"),
  undo: (context, add) => changeMembers(context, add, "remove"),
};
