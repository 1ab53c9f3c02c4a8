import { Remove } from "../../../../generated/activitystreams/index.js";
import type { ActivityRules } from "../rules.js";
import { changeMembers } from "../state/members.js";

/** `Remove` takes its objects out of a stored collection of the actor's (ActivityPub 6.7 and 7.9). */
export const removeRules: ActivityRules = {
  type: Remove,
  needs: ["object", "target"],
  // Mastodon sends the same bytes each time that a post is unpinned, and applying them twice does no harm.
  isRepeatable: true,
  apply: (context, remove) => changeMembers(context, remove, "remove"),
  undo: (context, remove) => changeMembers(context, remove, "add"),
};
