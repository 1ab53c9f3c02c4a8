import { Group } from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import { isObject, type JsonObject, toArray } from "../../model/value.js";
import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import { getDocument } from "../store/documents.js";
import { isActivity } from "../values/checks.js";
import { authorsOf, type Item, isNode } from "../values/fields.js";
import { type Budget, refetch, unlessUnreachable, type Vouched, vouchByOrigin, vouchByProof } from "./vouch.js";

/** What an `Announce` turns out to share. */
export interface Announced {
  /** Whose it is, as far as a block is concerned. A false claim here only hides the `Announce`. */
  readonly authors: readonly string[];
  /** The activity that a group passes on (FEP-1b12), if its own actor vouches for it. */
  readonly inner?: Vouched | undefined;
  /** That activity's id, if its origin cannot be asked now. */
  readonly unreachable?: string | undefined;
}

async function mayBeBlocked(server: Server, accounts: readonly string[]): Promise<boolean> {
  if (server.options.isBlocked !== undefined) return true;
  for (const id of accounts) if ((await server.database.countEntries(keyOf("blocks", id))).all > 0) return true;
  return false;
}

async function unwrap(server: Server, outer: Vouched, item: Item, budget: Budget): Promise<Omit<Announced, "authors">> {
  const id = idOf(item);
  const actor = isNode(item) ? idOf(item.actor) : undefined;
  const json = toArray(outer.json.object).find(
    (raw): raw is JsonObject => isObject(raw) && (raw.id ?? raw["@id"]) === id,
  );
  if (isNode(item) && actor !== undefined && json !== undefined) {
    if (actor === outer.actor.id) return { inner: { ...outer, activity: item, json } };
    const proven = await vouchByProof(server, { json, actor, context: outer.json["@context"] }, budget);
    if (proven !== undefined) return { inner: proven };
  }
  if (id === undefined || (actor !== undefined && !sameOrigin(id, actor))) return {};
  // A group sends in order, so asking it to try again would let one dead server hold up all its other members.
  return refetch(server, id, budget).then(
    (fetched) => ({ inner: vouchByOrigin(fetched) }),
    (error) => unlessUnreachable(error) ?? { unreachable: id },
  );
}

async function inspect(
  server: Server,
  outer: Vouched,
  item: Item,
  accounts: readonly string[],
  budget: Budget,
): Promise<Announced> {
  const id = idOf(item);
  const stored = await getDocument(server.database, id);
  if (stored !== undefined) return { authors: [stored.owner] };
  const claimed = isNode(item) ? authorsOf(item) : [];
  if (isNode(item) ? item.actor !== undefined && isActivity(item) : Group.is(outer.actor.document)) {
    const { inner, unreachable } = await unwrap(server, outer, item, budget);
    if (unreachable !== undefined) return { authors: claimed, unreachable };
    if (inner !== undefined) return { authors: [...claimed, inner.actor.id], inner };
  }
  const isVouchedFor = isNode(item) && sameOrigin(id, outer.actor.id);
  if (id === undefined || isVouchedFor || !(await mayBeBlocked(server, accounts))) return { authors: claimed };
  const fetched = await refetch(server, id, budget).catch(unlessUnreachable);
  return { authors: [...claimed, ...(fetched ? authorsOf(fetched.value) : [])] };
}

export function announcedBy(
  server: Server,
  outer: Vouched,
  accounts: readonly string[],
  budget: Budget,
): Promise<Announced[]> {
  const { object: items = [] } = outer.activity;
  return Promise.all(items.map((item) => inspect(server, outer, item, accounts, budget)));
}
