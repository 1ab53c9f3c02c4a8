import { Create, Question } from "../../../generated/activitystreams/index.js";
import { originOf, sameOrigin } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import type { StoredDocument } from "../database.js";
import { fill } from "../http/paths.js";
import { Refusal } from "../refusal.js";
import { type Server, timestamp } from "../server.js";
import { isKey } from "../store/collections.js";
import { getDocument, valueIn } from "../store/documents.js";
import { notOwner } from "../store/ownership.js";
import { isActivity } from "../values/checks.js";
import {
  type Addressing,
  type AnyValue,
  addressedLike,
  type Identified,
  type Item,
  unsigned,
  visibleAddressees,
} from "../values/fields.js";

/** The server and the account for which an activity is being made. */
export interface Drafting {
  readonly server: Server;
  readonly account: Account;
}

/** One of an activity's objects in its final form, and the addressees that the activity gets because of it. */
export interface CompletedObject {
  readonly object: Item;
  readonly addressing?: Addressing;
}

/** An object that its account is about to replace or delete. */
interface ObjectToChange {
  readonly id: string;
  readonly stored: StoredDocument | undefined;
  readonly earlier: Identified | undefined;
  /** Who got it before. */
  readonly addressing: Addressing;
}

/** Wraps a bare object in a `Create` (ActivityPub 6.2.1). A poll is an activity by its type, but is posted as an object. */
export function asActivity(value: AnyValue): AnyValue {
  const isPoll = Question.is(value) && value.actor === undefined;
  return isActivity(value) && !isPoll ? value : { ...Create.create(), object: [value] };
}

/** The id that a value has, or a new one. Either must be on the account's origin. */
export function idOrNew({ server, account }: Drafting, value: AnyValue): string {
  const { origin, paths, options } = server;
  function mint(): string {
    const name = account.handle.slice(0, account.handle.lastIndexOf("@"));
    const isHosted = originOf(account.id) === origin;
    const id = isHosted
      ? origin + fill(paths.object, name, crypto.randomUUID())
      : `${account.id}#${crypto.randomUUID()}`;
    server.onMinted?.(id);
    return id;
  }
  const id = value.id ?? options.mintId?.(value, account) ?? mint();
  if (sameOrigin(id, account.id)) return id;
  throw new Refusal(403, "foreign-id", `The id ${id} is not on the origin of ${account.id}, so peers would refuse it.`);
}

/** The addressing of a stored document, in which the blind recipients are those that its body does not name. */
export function addressingOf({ audience }: StoredDocument, value: AnyValue): Addressing {
  const visible = visibleAddressees(value);
  const { to = [], cc = [], audience: groups = [] } = value;
  return { to, cc, audience: groups, bcc: audience.filter((iri) => !isKey(iri) && !visible.includes(iri)) };
}

/** Reads what an account wants to replace or delete, and refuses another's object, or an activity. */
export async function objectToChange({ server, account }: Drafting, item: Item): Promise<ObjectToChange> {
  const id = idOf(item);
  if (id === undefined) throw new Refusal(400, "invalid-object", 'The "object" has no id.');
  const stored = await getDocument(server.database, id);
  if (stored !== undefined && stored.owner !== account.id) throw notOwner(id, account.id);
  const earlier = stored && valueIn(server, stored);
  if (earlier?.object !== undefined && isActivity(earlier)) {
    throw new Refusal(400, "invalid-object", `${id} is an activity, which can be undone but not changed.`);
  }
  if (id === account.id) return { id, stored, earlier, addressing: { to: [PUBLIC], cc: [account.followers] } };
  return { id, stored, earlier, addressing: stored && earlier ? addressingOf(stored, earlier) : {} };
}

/** The addressees that each of an activity's types calls for. */
export async function reachOf(drafting: Drafting, activity: AnyValue): Promise<Addressing[]> {
  const reach: Addressing[] = [];
  for (const { reaches } of drafting.server.effects.matching(activity)) {
    if (reaches) reach.push(await reaches(drafting, activity));
  }
  return reach;
}

/** Gives an activity its ids, actor and time, the objects that it should embed, and the addressees that they imply. */
export async function complete(server: Server, account: Account, draft: AnyValue): Promise<Identified> {
  const drafting = { server, account };
  const other = idsOf(draft.actor).find((actor) => actor !== account.id);
  if (other !== undefined) throw new Refusal(403, "wrong-actor", `${account.id} cannot post in the name of ${other}.`);
  const id = idOrNew(drafting, draft);
  let activity: Identified = { published: timestamp(server), ...unsigned(draft), id, actor: [account.id] };
  for (const { completeObject } of server.effects.matching(draft)) {
    if (completeObject === undefined) continue;
    const completed = await Promise.all(
      (activity.object ?? []).map((item) => completeObject(drafting, item, activity)),
    );
    const object = completed.map((each) => each.object);
    activity = addressedLike({ ...activity, object }, ...completed.map(({ addressing = {} }) => addressing));
  }
  return addressedLike(activity, ...(await reachOf(drafting, activity)));
}
