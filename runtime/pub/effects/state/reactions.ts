import { logNoEffect } from "../../inbox/arrival.js";
import { itemsIn, keyOf } from "../../store/collections.js";
import { type Author, getDocument, mayRead } from "../../store/documents.js";
import { addressees, type Identified, isPublic, without } from "../../values/fields.js";
import type { ApplyContext } from "../rules.js";
import type { RelationKind } from "./relations.js";

/** The collection of an object that a `Like` or an `Announce` joins. */
type Reaction = "likes" | "shares";

/** Servers address a like to nobody, or to the author, and show it to all. A choice of other readers is respected. */
function isShownToAll({ collections }: Author, activity: Identified): boolean {
  // The community in `audience` is where the object was posted, and no choice of readers.
  const named = addressees(without(activity, "audience"));
  return isPublic(activity) || (named.length <= 1 && !named.some((iri) => collections.has(iri)));
}

/** Takes an actor's reaction to an object out of the collections. With `activity`, only if it is that one. */
async function retract({ tx, author }: ApplyContext, kind: Reaction, object: string, activity?: string): Promise<void> {
  const index = keyOf(`${kind}By`, author.id, object);
  // A store that was not migrated may hold several, of which the newest is the one that counts.
  const held = await itemsIn(tx, index);
  if (held.length === 0 || (activity !== undefined && activity !== held[0])) return;
  for (const id of held) {
    await tx.removeEntry(index, id);
    await tx.removeEntry(keyOf(kind, object), id);
    await tx.removeEntry(keyOf("traces", author.id), id);
  }
  if (kind === "likes" && author.local) await tx.removeEntry(keyOf("liked", author.id), object);
}

async function react(context: ApplyContext, kind: Reaction, object: string, activity: Identified): Promise<void> {
  const { server, tx, author } = context;
  const stored = await getDocument(tx, object);
  const counts = stored?.local === true && !stored.deleted && (await mayRead(tx, stored, author.id));
  if (stored?.local || author.local) await retract(context, kind, object);
  if (!counts && !author.local) {
    if (stored?.local) logNoEffect(server, activity, `${object} is deleted, or its actor may not read it.`);
    return;
  }
  const isOpen = isShownToAll(author, activity);
  await tx.addEntry(keyOf(`${kind}By`, author.id, object), { item: activity.id, public: false });
  if (counts) await tx.addEntry(keyOf(kind, object), { item: activity.id, public: isOpen });
  if (!author.local) await tx.addEntry(keyOf("traces", author.id), { item: activity.id, public: false });
  else if (kind === "likes") {
    await tx.addEntry(keyOf("liked", author.id), { item: object, public: isOpen && stored?.public !== false });
  }
}

function reactionOf(name: "like" | "share"): RelationKind {
  const kind = `${name}s` as const;
  return {
    name,
    begin: (context, object, activity) => react(context, kind, object, activity),
    end: (context, object, id) => retract(context, kind, object, id),
    isShown: async ({ tx, author }, object) => (await tx.countEntries(keyOf(`${kind}By`, author.id, object))).all > 0,
  };
}

export const LIKING: RelationKind = reactionOf("like");
export const SHARING: RelationKind = reactionOf("share");
