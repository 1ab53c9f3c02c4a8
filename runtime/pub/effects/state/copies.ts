// An activity such as a `Like` may embed a copy of its object. Copies are indexed, so that they go with the original.
import type { Transaction } from "../../database.js";
import { pacer } from "../../pace.js";
import type { Server } from "../../server.js";
import { keyOf } from "../../store/collections.js";
import { type Change, commit } from "../../store/commit.js";
import { getDocument, toDocument, valueIn } from "../../store/documents.js";
import type { CopiesJob } from "../../tasks/erasure-jobs.js";
import type { ScheduledJob } from "../../tasks/runner.js";
import { isFitForId } from "../../values/checks.js";
import { embeddedIn, originalsOf, withoutCopies } from "../../values/embedded.js";
import type { Identified } from "../../values/fields.js";

/** Any further copies in one activity are hidden when it is read, but stay in the store. */
const MOST_INDEXED: number = 64;
const HOLDERS_PER_BATCH: number = 100;

/** Notes what a newly stored activity holds copies of. An embedded activity, such as an undone `Follow`, has no text. */
export async function indexCopies(tx: Transaction, activity: Identified, actor: string): Promise<void> {
  const copies = embeddedIn(activity).filter((embedded) => embedded.actor === undefined);
  const originals = new Set(copies.flatMap(originalsOf).filter((id) => id !== actor && isFitForId(id)));
  for (const id of [...originals].slice(0, MOST_INDEXED)) {
    await tx.addEntry(keyOf("copies", id), { item: activity.id, public: false });
  }
}

/** Has the copies of a deleted object, or of all that a deleted actor wrote, erased after the commit. */
export async function scheduleCopiesErasure(change: Change, original: string): Promise<void> {
  const { all } = await change.tx.countEntries(keyOf("copies", original));
  if (all > 0) await change.schedule({ kind: "erase-copies", original });
}

/** Reduces one batch of copies to their ids, and schedules the next. */
export async function eraseCopies(server: Server, { original }: CopiesJob, { task }: ScheduledJob): Promise<void> {
  await commit(server, [], async (change) => {
    const { tx } = change;
    if (!(await tx.finishTask(task.id))) return;
    const pause = pacer();
    for (const { item } of await tx.getEntries(keyOf("copies", original), { limit: HOLDERS_PER_BATCH })) {
      await tx.removeEntry(keyOf("copies", original), item);
      const holder = await getDocument(tx, item);
      if (holder === undefined || holder.deleted) continue;
      const reduced = withoutCopies(valueIn(server, holder), (id) => id === original);
      await tx.putDocument(toDocument(server, reduced, holder));
      await pause();
    }
    await scheduleCopiesErasure(change, original);
  });
}
