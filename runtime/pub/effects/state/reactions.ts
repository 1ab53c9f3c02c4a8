import { itemsIn, keyOf } from "../../store/collections.js";
import { getDocument, mayRead } from "../../store/documents.js";
import { addressees, type Identified, isPublic } from "../../values/fields.js";
import type { ApplyContext } from "../rules.js";

/** The collection of an object that a `Like` or an `Announce` joins. */
export type Reaction = "likes" | "shares";

export async function react(
  { tx, author }: ApplyContext,
  kind: Reaction,
  object: string,
  activity: Identified,
): Promise<void> {
  const stored = await getDocument(tx, object);
  const counts = stored?.local === true && !stored.deleted && (await mayRead(tx, stored, author.id));
  if (!counts && !author.local) return;
  // Servers address a like to nobody, or to the author, and show it to all. A choice of other readers is respected.
  const isOpen =
    isPublic(activity) ||
    (addressees(activity).length <= 1 && !addressees(activity).some((iri) => author.collections.has(iri)));
  await tx.addEntry(keyOf(`${kind}By`, author.id, object), { item: activity.id, public: false });
  if (counts) await tx.addEntry(keyOf(kind, object), { item: activity.id, public: isOpen });
  if (!author.local) await tx.addEntry(keyOf("traces", author.id), { item: activity.id, public: false });
  else if (kind === "likes") {
    await tx.addEntry(keyOf("liked", author.id), { item: object, public: isOpen && stored?.public !== false });
  }
}

/** Takes back one of an actor's reactions to an object, or all of them if it is not known which. */
export async function retract(
  { tx, author }: ApplyContext,
  kind: Reaction,
  object: string,
  activity?: string,
): Promise<void> {
  const index = keyOf(`${kind}By`, author.id, object);
  const all = await itemsIn(tx, index);
  const retracted = all.filter((id) => activity === undefined || id === activity);
  for (const id of retracted) {
    await tx.removeEntry(index, id);
    await tx.removeEntry(keyOf(kind, object), id);
    await tx.removeEntry(keyOf("traces", author.id), id);
  }
  if (kind === "likes" && retracted.length === all.length) await tx.removeEntry(keyOf("liked", author.id), object);
}
