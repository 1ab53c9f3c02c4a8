import { Reject, TentativeReject } from "../../../../generated/activitystreams/index.js";
import type { ActivityRules } from "../rules.js";
import { completeAnswer, endAnsweredFollows } from "./accept.js";

/** `Reject` of a `Follow` ends the request, or the follow (ActivityPub 7.7). Of anything else, it is only checked. */
export const rejectRules: ActivityRules = {
  type: Reject,
  needs: ["object"],
  refersToActivities: true,
  completeObject: completeAnswer,
  apply: endAnsweredFollows,
};

/** `TentativeReject` ends nothing. Its entry keeps that of `Reject` from applying. */
export const tentativeRejectRules: ActivityRules = { type: TentativeReject };
