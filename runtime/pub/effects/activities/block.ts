import { Block } from "../../../../generated/activitystreams/index.js";
import { idsOf } from "../../../model/items.js";
import { Refusal } from "../../refusal.js";
import { keyOf } from "../../store/collections.js";
import { isAccount } from "../../store/ownership.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { endFollow } from "../state/follows.js";

async function block(context: ApplyContext, blocked: string, activity: string): Promise<void> {
  const { tx, author } = context;
  if (blocked === author.id && author.local) throw new Refusal(400, "self-reference", "An actor cannot block itself.");
  if (!author.local && !(await isAccount(tx, blocked))) return;
  await tx.addEntry(keyOf("blocks", author.id), { item: blocked, public: false, activity });
  if (author.local) await tx.addEntry(keyOf("blockedBy", blocked), { item: author.id, public: false });
  await endFollow(tx, blocked, author.id);
  await endFollow(tx, author.id, blocked);
}

async function unblock({ tx, author }: ApplyContext, blocked: string): Promise<void> {
  await tx.removeEntry(keyOf("blocks", author.id), blocked);
  await tx.removeEntry(keyOf("blockedBy", blocked), author.id);
}

/** `Block` ends the follows in both directions, and keeps the blocked actor out (ActivityPub 6.9). */
export const blockRules: ActivityRules = {
  type: Block,
  needs: ["object"],
  isSecret: () => true,
  async apply(context, activity) {
    for (const blocked of idsOf(activity.object)) await block(context, blocked, activity.id);
  },
  async undo(context, activity) {
    for (const blocked of idsOf(activity.object)) await unblock(context, blocked);
  },
};
