// Serves an account's outbox from the application's own list of its posts.
import { Create, OrderedCollection, OrderedCollectionPage } from "../../../generated/activitystreams/index.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { mayRead, valueIn } from "../store/documents.js";
import { type AnyValue, addressedLike, type Identified, isIdentified } from "../values/fields.js";
import { ask, invalidSource, sourcedNameOf } from "./answers.js";
import type { SourcePage } from "./api.js";

/** An outbox, as one viewer asks for it. */
interface OutboxRequest {
  readonly url: string;
  readonly owner: string;
  readonly viewer: string | undefined;
}

const LONGEST_CURSOR = 500;
/** How many of the source's pages are sifted for one page, while the viewer may read nothing on them. */
const MOST_PAGES_SIFTED = 10;

/** An outbox holds activities, so an object stands in the `Create` that it would be sent in. */
function asActivity(value: Identified, actor: string): AnyValue {
  if (value.actor !== undefined) return value;
  const id = `${value.id}${value.id.includes("#") ? "-" : "#"}create`;
  return addressedLike({ ...Create.create({ id, actor, published: value.published }), object: [value] }, value);
}

async function readableIn(server: Server, page: SourcePage, { owner, viewer }: OutboxRequest): Promise<AnyValue[]> {
  const activities: AnyValue[] = [];
  for (const item of page.items.slice(0, server.limits.pageSize)) {
    if (!isIdentified(item)) throw invalidSource("Each item that source.outbox gives must be a value with an id.");
    const document = await server.sourceReader?.documentOf(item, owner);
    if (document === undefined || document.deleted || !(await mayRead(server.database, document, viewer))) continue;
    activities.push(asActivity(valueIn(server, document), document.owner));
  }
  return activities;
}

/** The outbox or one of its pages, or nothing where the source does not page this account's outbox. */
export async function sourcedOutbox(
  server: Server,
  request: OutboxRequest,
  query: URLSearchParams,
): Promise<AnyValue | undefined> {
  const { source } = server.options;
  const record = source?.outbox && (await server.accounts.at(request.owner));
  const name = record && sourcedNameOf(record);
  if (name === undefined) return undefined;
  const pageAfter = (after: string | undefined): Promise<SourcePage> =>
    ask(
      `outbox(${JSON.stringify(name)})`,
      () => source?.outbox?.(name, { limit: server.limits.pageSize, after }) as never,
    );
  const link = (cursor: string | undefined): string => {
    const parameters = new URLSearchParams(cursor === undefined ? { page: "first" } : { before: cursor });
    return `${request.url}${request.url.includes("?") ? "&" : "?"}${parameters}`;
  };

  const cursor = query.get("before") ?? undefined;
  if (cursor === undefined && !query.has("page")) {
    return OrderedCollection.create({
      id: request.url,
      totalItems: (await pageAfter(undefined)).total,
      first: link(undefined),
    });
  }
  if (cursor !== undefined && cursor.length > LONGEST_CURSOR) {
    throw new Refusal(400, "invalid-cursor", '"before" must be a cursor from a page of this collection.');
  }
  let [orderedItems, next]: [AnyValue[], string | undefined] = [[], cursor];
  for (let sifted = 0; sifted < MOST_PAGES_SIFTED; sifted++) {
    const page = await pageAfter(next);
    [orderedItems, next] = [await readableIn(server, page, request), page.next ?? undefined];
    if (orderedItems.length > 0 || next === undefined) break;
  }
  const links = { id: link(cursor), partOf: request.url, next: next === undefined ? undefined : link(String(next)) };
  return { ...OrderedCollectionPage.create(links), ...(orderedItems.length > 0 && { orderedItems }) } as AnyValue;
}
