// The built-in entries of the table of side effects. Each export is one.
export { acceptRules, tentativeAcceptRules } from "./activities/accept.js";
export { addRules } from "./activities/add.js";
export { announceRules } from "./activities/announce.js";
export { blockRules } from "./activities/block.js";
export { createRules } from "./activities/create.js";
export { deleteRules } from "./activities/delete.js";
export { dislikeRules } from "./activities/dislike.js";
export { flagRules } from "./activities/flag.js";
export { followRules } from "./activities/follow.js";
export { likeRules } from "./activities/like.js";
export { moveRules } from "./activities/move.js";
export { rejectRules, tentativeRejectRules } from "./activities/reject.js";
export { removeRules } from "./activities/remove.js";
export { undoRules } from "./activities/undo.js";
export { updateRules } from "./activities/update.js";
