// What a remote `Update` needs beyond replacing its objects: telling edits that share an id apart, and moderators' edits.
import { idOf, idsOf } from "../../../model/items.js";
import { sha256 } from "../../accounts/book.js";
import type { Arrival } from "../../inbox/arrival.js";
import { Refusal } from "../../refusal.js";
import type { Server } from "../../server.js";
import { keyOf } from "../../store/collections.js";
import { getDocuments, valueIn } from "../../store/documents.js";
import { type AnyValue, type Identified, isIdentified, isValue } from "../../values/fields.js";
import type { ApplyContext, Circumstances, Freshness } from "../rules.js";
import { actingAs, ownerOfModerated } from "./moderation.js";
import { storeEach, updateObject } from "./objects.js";
import { fetchLiving } from "./revival.js";

/** An object as a moderator changed it, with the actor whose it stays. */
interface ModeratedEdit {
  readonly object: Identified;
  readonly owner: string;
}

function digestOf({ registry }: Server, update: AnyValue): Promise<string> {
  return sha256(JSON.stringify((update.object ?? []).map((item) => (isValue(item) ? registry.serialize(item) : item))));
}

/** Notes what an `Update` said, since the stored activity keeps only the ids of its objects. */
async function noteEdit({ server, tx, author }: ApplyContext, update: Identified): Promise<void> {
  const key = keyOf("edits", author.id);
  const entry = { item: update.id, public: false, activity: await digestOf(server, update) };
  if (await tx.addEntry(key, entry)) return;
  await tx.removeEntry(key, update.id);
  await tx.addEntry(key, entry);
}

/**
 * Whether an `Update` with a known id is a further edit, as it is from servers that use one id for all. It must say
 * something else than the last, and not be older. A relayed copy may be of any age, so it must show that it is newer.
 */
export async function isFurtherEdit({ server, tx, author }: ApplyContext, arrival: Arrival): Promise<boolean> {
  const { activity, evidence } = arrival;
  const objects = (activity.object ?? []).filter(isIdentified);
  const stored = await getDocuments(tx, idsOf(objects));
  const ages = objects.map(({ id, published, updated }) => {
    const document = stored.get(id);
    const current = document && valueIn(server, document);
    return Date.parse(updated ?? published ?? "") - Date.parse(current?.updated ?? current?.published ?? "");
  });
  if (ages.some((later) => later < 0)) return false;
  if (ages.some((later) => later > 0)) return true;
  const last = await tx.getEntry(keyOf("edits", author.id), activity.id);
  return evidence !== "proof" && last?.activity !== (await digestOf(server, activity));
}

/** The objects of an announced `Update` that are others' to own. One that the moderator cannot speak for is fetched. */
export async function fetchModeratedEdits(
  server: Server,
  update: Identified,
  circumstances: Circumstances,
): Promise<ModeratedEdit[]> {
  const { budget = { fetches: 0 } } = circumstances;
  const edits: ModeratedEdit[] = [];
  for (const item of update.object ?? []) {
    const id = idOf(item);
    const owner = await ownerOfModerated(server, circumstances, id);
    if (id === undefined || owner === undefined) continue;
    const object = isIdentified(item) ? item : await fetchLiving(server, id, budget);
    if (object === undefined) throw new Refusal(400, "unknown-object", `The object ${id} cannot be fetched.`);
    edits.push({ object, owner });
  }
  return edits;
}

/** Replaces each of an `Update`'s objects. `prepared` is what `fetchModeratedEdits` gave. */
export async function applyEdits(context: ApplyContext, update: Identified, prepared: unknown): Promise<Freshness> {
  const moderated = prepared as readonly ModeratedEdit[];
  const own = (update.object ?? []).filter((item) => !moderated.some(({ object }) => object.id === idOf(item)));
  const outcomes = own.length > 0 ? [await storeEach(context, { ...update, object: own }, updateObject)] : [];
  for (const { object, owner } of moderated) {
    outcomes.push(await storeEach(actingAs(context, owner), { ...update, object: [object] }, updateObject));
  }
  if (!outcomes.includes("current")) return "overtaken";
  if (!context.author.local) await noteEdit(context, update);
  return "current";
}
