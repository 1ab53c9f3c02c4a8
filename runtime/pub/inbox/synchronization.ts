import { Undo } from "../../../generated/activitystreams/index.js";
import { iriAt } from "../../client/members.js";
import { originOf, sameOrigin } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import { SignatureError } from "../../signatures/failure.js";
import { readParameters } from "../../signatures/http/cavage.js";
import { sha256 } from "../accounts/book.js";
import { acceptFollow, breakFollow, latestFollow, sendAfterCommit } from "../effects/state/follows.js";
import { type Budget, unlessUnreachable } from "../remote/fetch.js";
import type { Server } from "../server.js";
import { contains, itemsIn, keyOf } from "../store/collections.js";
import { type Change, commit } from "../store/commit.js";
import { digestOfIds, SYNCHRONIZATION_HEADER } from "../store/partial-followers.js";
import type { Arrival } from "./arrival.js";

/** What a sender says of its followers on this server: where it lists them, and their digest. */
interface Statement {
  readonly url: string;
  readonly digest: string;
}

const DAY_MS = 86_400_000;

function parametersOf(header: string): ReadonlyMap<string, string> {
  try {
    return readParameters(header);
  } catch (error) {
    if (error instanceof SignatureError) return new Map();
    throw error;
  }
}

/** Reads the header, if the author signed it, and it names the author's own followers and a list on their origin. */
function statementOf({ posted, signedHeaders, author, profile }: Arrival): Statement | undefined {
  if (!signedHeaders?.includes(SYNCHRONIZATION_HEADER)) return undefined;
  const parameters = parametersOf(posted?.request.headers.get(SYNCHRONIZATION_HEADER) ?? "");
  const [collection, url, digest] = ["collectionid", "url", "digest"].map((name) => parameters.get(name));
  const isOwn = profile !== undefined && collection === iriAt(profile, "followers") && sameOrigin(url, author.id);
  return isOwn && collection && url && digest ? { url, digest: digest.toLowerCase() } : undefined;
}

/** The list behind a statement. One that does not give its digest is cut short or has changed, and is not acted on. */
async function fetchListed(
  server: Server,
  { url, digest }: Statement,
  known: number,
  budget: Budget,
): Promise<Set<string> | undefined> {
  const listed = new Set<string>();
  const limit = known + server.limits.collectionMembers;
  for await (const item of server.client.items(url, { limit, budget, maxPages: server.limits.fetches }))
    listed.add(idOf(item) ?? "");
  return (await digestOfIds(listed)) === digest ? listed : undefined;
}

/** Mends one follow that only the other server knows of: it is accepted if it was asked for, and else undone. */
async function settleUnknown(server: Server, change: Change, follower: string, followee: string): Promise<void> {
  const { tx } = change;
  const record = await tx.findActor(follower);
  if (record?.id !== follower || (await acceptFollow(tx, follower, followee))) return;
  if (await contains(tx, keyOf("followers", followee), follower)) return;
  // A server that ignores the `Undo` would otherwise be sent one for each of its posts.
  if (!(await tx.mark(await sha256(`unfollow ${follower} ${followee}`), server.clock.now() + DAY_MS))) return;
  const object = await latestFollow(tx, follower, followee);
  await sendAfterCommit(server, change, record, Undo.create({ object, to: followee }));
}

/**
 * Brings the accounts' follows of an activity's author into line with what its server says (FEP-8fcf). This comes before
 * the recipients are found, so that a follower who was removed there does not get the post.
 */
export async function synchronizeFollows(server: Server, arrival: Arrival): Promise<void> {
  const statement = statementOf(arrival);
  if (statement === undefined) return;
  const { author, budget } = arrival;
  const isHere = (id: string): boolean => originOf(id) === server.origin;
  const known = new Set((await itemsIn(server.database, keyOf("localFollowers", author.id))).filter(isHere));
  if ((await digestOfIds(known)) === statement.digest) return;
  const listed = await fetchListed(server, statement, known.size, budget).catch(unlessUnreachable);
  const log = server.options.delivery?.log;
  if (listed === undefined) return log?.({ level: "info", event: "followers-unsynchronized", actor: author.id });

  const removed = [...known].filter((id) => !listed.has(id));
  // Each of these may cost a delivery, so a stranger's list is taken a piece at a time.
  const unknown = [...listed].filter((id) => isHere(id) && !known.has(id)).slice(0, server.limits.objects);
  await commit(server, [author.id], async (change) => {
    for (const follower of removed) await breakFollow({ server, change, tx: change.tx }, follower, author.id);
    for (const follower of unknown) await settleUnknown(server, change, follower, author.id);
  });
  log?.({
    level: "info",
    event: "followers-synchronized",
    actor: author.id,
    removed: removed.length,
    unknown: unknown.length,
  });
}
