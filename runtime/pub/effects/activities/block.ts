import { Block } from "../../../../generated/activitystreams/index.js";
import { idsOf } from "../../../model/items.js";
import { Refusal } from "../../refusal.js";
import { hasBlocked, keyOf } from "../../store/collections.js";
import { getDocument, valueIn } from "../../store/documents.js";
import { isAccount } from "../../store/ownership.js";
import type { AnyValue, Identified } from "../../values/fields.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { breakFollow, endFollow } from "../state/follows.js";
import { type RelationRules, relationRules } from "../state/relations.js";

async function block(context: ApplyContext, blocked: string, { id }: Identified): Promise<void> {
  const { tx, author } = context;
  if (blocked === author.id && author.local) throw new Refusal(400, "self-reference", "An actor cannot block itself.");
  if (!author.local && !(await isAccount(tx, blocked))) return;
  await tx.addEntry(keyOf("blocks", author.id), { item: blocked, public: false, activity: id });
  if (author.local) await tx.addEntry(keyOf("blockedBy", blocked), { item: author.id, public: false });
  // A server that thinks a follow still stands goes on showing posts to the follower. The blocker's own server knows.
  const end = (follower: string, followee: string): Promise<void> =>
    author.local
      ? breakFollow(context, follower, followee)
      : endFollow(tx, follower, followee, context.server.clock.now());
  await end(blocked, author.id);
  await end(author.id, blocked);
}

async function unblock({ tx, author }: ApplyContext, blocked: string): Promise<void> {
  await tx.removeEntry(keyOf("blocks", author.id), blocked);
  await tx.removeEntry(keyOf("blockedBy", blocked), author.id);
}

/** A `Block` with a `target` is a moderator's ban from that community, and says nothing of the two actors. */
function isBan({ target = [] }: AnyValue): boolean {
  return target.length > 0;
}

/** An earlier release took a ban for a block. The `Undo` of that ban still lifts it. */
async function liftMistakenBlocks(context: ApplyContext, ban: AnyValue): Promise<void> {
  const { server, tx, author } = context;
  for (const blocked of idsOf(ban.object)) {
    const cause = await getDocument(tx, (await tx.getEntry(keyOf("blocks", author.id), blocked))?.activity);
    if (cause !== undefined && isBan(valueIn(server, cause))) await unblock(context, blocked);
  }
}

const blocking: RelationRules = relationRules({
  name: "block",
  begin: block,
  end: unblock,
  isShown: ({ tx, author }, blocked) => hasBlocked(tx, author.id, blocked),
});

/** `Block` ends the follows in both directions, and keeps the blocked actor out (ActivityPub 6.9). */
export const blockRules: ActivityRules = {
  type: Block,
  needs: ["object"],
  relation: "block",
  isSecret: (activity) => !isBan(activity),
  apply: async (context, activity) => (isBan(activity) ? "current" : blocking.apply(context, activity)),
  undo: (context, activity, id) =>
    isBan(activity) ? liftMistakenBlocks(context, activity) : blocking.undo(context, activity, id),
  isNewAct: async (context, arrival) => !isBan(arrival.activity) && blocking.isNewAct(context, arrival),
};
