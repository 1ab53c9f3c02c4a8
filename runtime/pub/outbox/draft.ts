import {
  Accept,
  Announce,
  Create,
  Delete,
  Follow,
  Like,
  Question,
  Reject,
  Undo,
  Update,
} from "../../../generated/activitystreams/index.js";
import { originOf, sameOrigin } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import { FIXED_IN_A_PROFILE } from "../accounts/profile.js";
import type { StoredDocument } from "../database.js";
import { tombstoneOf } from "../effects/objects.js";
import { notOwner } from "../effects/scope.js";
import { fill, OBJECT_COLLECTIONS } from "../http/paths.js";
import { refetch, unlessUnreachable } from "../inbox/vouch.js";
import { Refusal } from "../refusal.js";
import { type Server, timestamp } from "../server.js";
import { isKey } from "../store/collections.js";
import { carriesObjects, getDocument, subjectFor, valueIn } from "../store/documents.js";
import { isActivity, typeNameOf } from "../values/checks.js";
import {
  ADDRESSING,
  addressees,
  authorsOf,
  type Identified,
  type Item,
  isNode,
  type Node,
  unsigned,
  visibleAddressees,
  without,
} from "../values/fields.js";

/** What an activity is being made for. */
interface Drafting {
  readonly server: Server;
  readonly account: Account;
}

/** One of the activity's objects in its final form, and the addressing that it calls for. */
type Completion = readonly [object: Item, addressing: Partial<Node>];

/** A poll is an activity by its type, but is posted as an object. */
export function asActivity(value: Node): Node {
  const isPoll = Question.is(value) && value.actor === undefined;
  return isActivity(value) && !isPoll ? value : { ...Create.create(), object: [value] };
}

function idFor({ server, account }: Drafting, value: Node): string {
  const { origin, paths, options } = server;
  const mint = (): string =>
    originOf(account.id) === origin
      ? origin + fill(paths.object, account.handle.slice(0, account.handle.lastIndexOf("@")), crypto.randomUUID())
      : `${account.id}#${crypto.randomUUID()}`;
  const id = value.id ?? options.mintId?.(value, account) ?? mint();
  if (sameOrigin(id, account.id)) return id;
  throw new Refusal(403, "foreign-id", `The id ${id} is not on the origin of ${account.id}, so peers would refuse it.`);
}

/** Adds the addressees of `sources` to a value, each in the property that it stands in. */
function addressedLike<Value extends Node>(value: Value, ...sources: readonly Partial<Node>[]): Value {
  const merged = ADDRESSING.map(
    (field) => [field, [...new Set([value, ...sources].flatMap((each) => idsOf(each[field])))]] as const,
  );
  return { ...value, ...Object.fromEntries(merged.filter(([, iris]) => iris.length > 0)) };
}

/** The addressing of a stored document, in which the blind recipients are those that its body does not name. */
function addressingOf({ audience }: StoredDocument, value: Node): Partial<Node> {
  const visible = visibleAddressees(value);
  const { to = [], cc = [], audience: groups = [] } = value;
  return { to, cc, audience: groups, bcc: audience.filter((iri) => !isKey(iri) && !visible.includes(iri)) };
}

function created(drafting: Drafting, object: Node, activity: Node): Completion {
  const { server, account } = drafting;
  const id = idFor(drafting, object);
  const isServedHere = originOf(id) === server.origin && !/[?#]/.test(id);
  const collections = isServedHere ? Object.fromEntries(OBJECT_COLLECTIONS.map((name) => [name, `${id}/${name}`])) : {};
  const defaults = { attributedTo: [account.id], published: activity.published, ...collections };
  const complete = addressedLike({ ...defaults, ...unsigned(object), id } as Identified, activity);
  return [complete, complete];
}

async function changed({ server, account }: Drafting, item: Item, activity: Node): Promise<Completion> {
  const id = idOf(item);
  if (id === undefined) throw new Refusal(400, "invalid-object", 'The "object" has no id.');
  const stored = await getDocument(server.database, id);
  if (stored !== undefined && stored.owner !== account.id) throw notOwner(id, account.id);
  const earlier = stored && valueIn(server, stored);
  if (earlier?.object !== undefined && isActivity(earlier)) {
    throw new Refusal(400, "invalid-object", `${id} is an activity, which can be undone but not changed.`);
  }
  const isProfile = id === account.id;
  const before = isProfile
    ? { to: [PUBLIC], cc: [account.followers] }
    : stored && earlier && addressingOf(stored, earlier);
  if (Delete.is(activity)) {
    return [stored?.deleted && earlier ? earlier : tombstoneOf(id, earlier, timestamp(server)), before ?? {}];
  }
  if (!isNode(item)) throw new Refusal(400, "invalid-object", "An Update must embed its object.");
  // The application's object replaces the stored one, but for what the server gave it.
  const given = ["attributedTo", "published", ...OBJECT_COLLECTIONS, ...(isProfile ? FIXED_IN_A_PROFILE : [])];
  if (!ADDRESSING.some((field) => field in item)) given.push(...ADDRESSING);
  const kept = Object.entries(earlier ?? {}).filter(([key]) => given.includes(key));
  // Mastodon ignores an edit that has the time of the one before, as an object spread from the stored one does.
  const stated = isProfile || item.updated !== earlier?.updated ? item.updated : undefined;
  const object: Node = { ...Object.fromEntries(kept), ...unsigned(item), updated: stated ?? timestamp(server) };
  return [object, isProfile ? (before ?? {}) : addressedLike(object, { bcc: before?.bcc ?? [] })];
}

/** An `Undo` goes to all who got what it undoes, and embeds that, since not every server keeps its id. */
async function undone({ server, account }: Drafting, item: Item): Promise<Completion> {
  const stored = await getDocument(server.database, idOf(item));
  if (stored !== undefined && stored.owner !== account.id) throw notOwner(stored.id, account.id);
  const inner = stored ? valueIn(server, stored) : item;
  if (!isNode(inner)) throw new Refusal(404, "unknown-object", `${account.id} has sent no activity ${inner}.`);
  if (!isActivity(inner) || carriesObjects(inner) || Undo.is(inner)) {
    throw new Refusal(400, "cannot-undo", `A ${typeNameOf(inner)} cannot be undone. Send an Update or a Delete.`);
  }
  const addressing = stored
    ? addressingOf(stored, inner)
    : addressedLike(inner, await partiesOf({ server, account }, inner));
  return [{ actor: [account.id], ...inner }, addressing];
}

async function answered({ server, account }: Drafting, item: Item): Promise<Completion> {
  const request = await subjectFor(server, item, account.id);
  const object = request ? without(request, "bto", "bcc") : item;
  return [object, { to: isNode(object) ? idsOf(object.actor) : [] }];
}

/** Whom a `Follow` is for; and a `Like` or an `Announce`, if it does not say. */
async function partiesOf({ server }: Drafting, activity: Node): Promise<Partial<Node>> {
  const ids = idsOf(activity.object).filter((id) => id !== PUBLIC);
  if (Follow.is(activity)) return { to: ids.filter((id) => !addressees(activity).includes(id)) };
  if (addressees(activity).length > 0 || !(Like.is(activity) || Announce.is(activity))) return {};
  const budget = { fetches: server.limits.fetches };
  const authors = ids.map(async (id) => {
    const stored = await getDocument(server.database, id);
    if (stored !== undefined || originOf(id) === server.origin) return stored ? [stored.owner] : [];
    const fetched = await refetch(server, id, budget).catch(unlessUnreachable);
    return fetched ? authorsOf(fetched.value) : [];
  });
  return { to: (await Promise.all(authors)).flat() };
}

function completion(drafting: Drafting, item: Item, activity: Node): Completion | Promise<Completion> {
  if (Create.is(activity) && isNode(item)) return created(drafting, item, activity);
  if (Update.is(activity) || Delete.is(activity)) return changed(drafting, item, activity);
  if (Undo.is(activity)) return undone(drafting, item);
  return Accept.is(activity) || Reject.is(activity) ? answered(drafting, item) : [item, {}];
}

/** Gives an activity its ids, actor and time, the objects that it should embed, and the addressees that they imply. */
export async function complete(server: Server, account: Account, draft: Node): Promise<Identified> {
  const drafting = { server, account };
  const other = idsOf(draft.actor).find((actor) => actor !== account.id);
  if (other !== undefined) throw new Refusal(403, "wrong-actor", `${account.id} cannot post in the name of ${other}.`);
  const activity = {
    published: timestamp(server),
    ...unsigned(draft),
    id: idFor(drafting, draft),
    actor: [account.id],
  };
  const completions = await Promise.all((activity.object ?? []).map((item) => completion(drafting, item, activity)));
  const object = completions.map(([item]) => item);
  const sources = [...completions.map(([, addressing]) => addressing), await partiesOf(drafting, activity)];
  return addressedLike({ ...activity, ...(activity.object && { object }) }, ...sources);
}
