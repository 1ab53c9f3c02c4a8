import { Flag } from "../../../../generated/activitystreams/index.js";
import type { ActivityRules } from "../rules.js";

/** `Flag` reports its objects to the moderators. It names every post concerned, and nothing is done for each. */
export const flagRules: ActivityRules = { type: Flag, hasUnlimitedObjects: true, needsRecipient: true };
