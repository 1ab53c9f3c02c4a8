import { iriAt } from "../../client/members.js";
import { originOf } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import { Refusal } from "../refusal.js";
import { unlessUnreachable } from "../remote/fetch.js";
import { checkNotShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import { getDocument, subjectFor } from "../store/documents.js";
import { checkActivity, isActivity, typeNameOf } from "../values/checks.js";
import { type AnyValue, authorsOf, detach, type Identified, type Item } from "../values/fields.js";
import { type Arrival, Dropped } from "./arrival.js";

/** Refuses a value that is not an activity with an actor, or that lacks what its types need. */
export function checkIncoming(server: Server, value: AnyValue): void {
  if (!isActivity(value)) throw new Refusal(400, "not-an-activity", `A ${typeNameOf(value)} is not an activity.`);
  checkActivity(server, value);
  if (idOf(value.actor) === undefined) throw new Refusal(400, "missing-actor", 'The activity has no "actor".');
}

/** Stops an activity in an account's name. Its own come back when a group or a forwarder passes them on. */
export async function checkNotLocal({ accounts, database }: Server, { id }: AnyValue, actor: string): Promise<void> {
  if (!(await accounts.isLocal(actor))) return;
  if ((await getDocument(database, id))?.owner === actor) throw new Dropped("echo", `${actor} sent it from here.`);
  throw new Refusal(403, "local-actor", `${actor} is a local actor, and has sent no such activity.`);
}

/** Makes sure that the authenticated actor is a remote one, and is not shut out of this server. */
export async function checkRemoteActor(server: Server, { activity, author }: Arrival): Promise<void> {
  await checkNotLocal(server, activity, author.id);
  await checkNotShutOut(server, author.id);
}

/** Adds the author's actor document, which names its followers. The activity goes on without it if it cannot be had. */
export async function loadProfile({ client }: Server, arrival: Arrival): Promise<Arrival> {
  const { author, budget } = arrival;
  const profile = arrival.profile ?? (await client.fetchActor(author.id, { budget }).catch(unlessUnreachable));
  if (profile?.id !== author.id) return { ...arrival, profile: undefined };
  const followers = iriAt(profile, "followers");
  const collections = new Map(followers === undefined ? [] : [[followers, keyOf("followers", author.id)]]);
  return { ...arrival, profile, author: { ...author, collections } };
}

/** Replaces each of an activity's objects. If none changes, the result is the same activity. */
async function mapObjects(activity: Identified, replace: (item: Item) => Promise<Item>): Promise<Identified> {
  const { object: items = [] } = activity;
  const object = await Promise.all(items.map(replace));
  return object.every((item, index) => item === items[index]) ? activity : { ...activity, object };
}

/**
 * Fetches the objects that the side effects need. A server speaks only for its own objects, so whatever else is embedded
 * is reduced to its id. An activity that is answered or undone is taken from the store.
 */
export async function verifyObjects(server: Server, arrival: Arrival): Promise<Arrival> {
  const { author } = arrival;
  let { claimed } = arrival;
  // Of several actors, one has been authenticated.
  if ((claimed.actor?.length ?? 0) > 1) claimed = { ...claimed, actor: [author.id] };
  for (const { fetchObject } of server.effects.matching(claimed)) {
    if (fetchObject) claimed = await mapObjects(claimed, (item) => fetchObject(server, item, arrival));
  }
  if (claimed !== arrival.posted?.value) checkIncoming(server, claimed);

  const origin = originOf(author.id);
  const isOwn = (id: string | undefined): boolean => id === undefined || originOf(id) === origin;
  const believed = detach(claimed, (embedded) => isOwn(embedded.id) && authorsOf(embedded).every(isOwn));
  if (!server.effects.has(claimed, "refersToActivities")) return { ...arrival, activity: believed, claimed };
  const activity = await mapObjects(believed, async (item) => (await subjectFor(server, item, author.id)) ?? item);
  return { ...arrival, activity, claimed };
}

/** Shows the activity to the `beforeInbox` hook, which may refuse it or put another in its place. */
export async function askApplication({ options, data }: Server, arrival: Arrival): Promise<Arrival> {
  const { activity, posted } = arrival;
  const replacement = await options.beforeInbox?.(activity as never, { request: posted?.request, data });
  if (options.beforeInbox === undefined) return arrival;
  // The hook may have changed the activity in place, so the copy keeps it from passing for what was posted.
  const seen = { ...(replacement ?? activity), id: activity.id };
  const isReplaced = replacement !== undefined && replacement !== (activity as unknown);
  return { ...arrival, activity: seen, claimed: isReplaced ? seen : arrival.claimed };
}
