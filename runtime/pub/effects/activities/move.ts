import { Move } from "../../../../generated/activitystreams/index.js";
import { idsOf } from "../../../model/items.js";
import { type AnyValue, addressees } from "../../values/fields.js";
import type { ActivityRules } from "../rules.js";

/** Whether an actor says that its account has moved, and names no addressee, as Mastodon does. */
function isUnaddressedAccountMove(move: AnyValue, actor: string): boolean {
  return addressees(move).length === 0 && idsOf(move.object).every((id) => id === actor);
}

/** `Move` of an account concerns its followers (FEP-7628). What they do about it is the application's to decide. */
export const moveRules: ActivityRules = {
  type: Move,
  reaches: async ({ account }, move) => (isUnaddressedAccountMove(move, account.id) ? { to: [account.followers] } : {}),
  concernsFollowers: isUnaddressedAccountMove,
};
