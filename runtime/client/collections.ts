import { isObject, type Resource } from "../model/value.js";
import type { Documents } from "./documents.js";
import { FetchError } from "./errors.js";
import { stringAt, valuesAt } from "./members.js";
import type { RequestOptions } from "./options.js";
import { originOf } from "./url.js";

/** The settings of a walk over a collection. */
export interface WalkOptions extends RequestOptions {
  /** The most pages to read. The default is 1,000. */
  readonly maxPages?: number | undefined;
  /** The most items to give. */
  readonly limit?: number | undefined;
}

/** A collection or one of its pages, and the origin that vouches for what is embedded in it. */
export interface Page {
  readonly value: Resource;
  readonly origin: string | undefined;
}

const COLLECTION_FIELDS: readonly string[] = ["orderedItems", "items", "first", "next", "totalItems"];

/** An embedded object as it is, or its id alone if its holder's origin cannot speak for it. */
export function idUnlessFrom(item: string | Resource, origin: string | undefined): string | Resource {
  if (typeof item === "string" || item.id === undefined) return item;
  return origin !== undefined && originOf(item.id) === origin ? item : item.id;
}

/** A page's `orderedItems` and `items`. Both are read on either kind of collection, since servers mix them up. */
export function itemsOf(page: Resource): (string | Resource)[] {
  const items = [...valuesAt(page, "orderedItems"), ...valuesAt(page, "items")];
  return items.filter((item) => typeof item === "string" || isObject(item)) as (string | Resource)[];
}

function holdsItems(page: Resource): boolean {
  return "orderedItems" in page || "items" in page || "next" in page;
}

/** What to read after a page. `next` comes before `first`, which a page may also have, to point back. */
function successorOf({ value, origin }: Page, isStart: boolean): string | Resource | undefined {
  const [link] = [...valuesAt(value, "next"), ...(isStart && !("partOf" in value) ? valuesAt(value, "first") : [])];
  if (!isObject(link)) return typeof link === "string" ? link : undefined;
  const page = link as unknown as Resource;
  return stringAt(page, "href") ?? (holdsItems(page) ? idUnlessFrom(page, origin) : page.id);
}

async function fetchPage(documents: Documents, iri: string, options: WalkOptions): Promise<Page> {
  const served = await documents.fetchWithoutOriginCheck(iri, options);
  const { value, url } = served.value.id === undefined ? served : await documents.authenticate(served, options);
  return { value, origin: originOf(url) };
}

/** A collection and then its pages, each once. An empty page does not end the walk, and a cycle does. */
export async function* walk(
  documents: Documents,
  start: string | Resource,
  options: WalkOptions,
): AsyncGenerator<Page> {
  const { maxPages = 1000 } = options;
  const visited = new Set<string>();
  let next: string | Resource | undefined = start;
  let origin = typeof start === "string" ? undefined : originOf(start.id);

  for (let count = 0; next !== undefined; count++) {
    if (typeof next === "string" && visited.has(next)) return;
    if (count > maxPages) return;
    const page: Page = typeof next === "string" ? await fetchPage(documents, next, options) : { value: next, origin };
    if (count === 0) assertCollection(page.value);
    // Some servers give every page the collection's id, so only the URL that was asked for marks a fetched page.
    const address = typeof next === "string" ? next : next.id;
    if (address !== undefined) visited.add(address);
    yield page;
    origin = page.origin;
    next = successorOf(page, count === 0);
  }
}

function assertCollection(value: Resource): void {
  const typed = valuesAt(value, "type").some((type) => String(type).includes("Collection"));
  if (typed || COLLECTION_FIELDS.some((field) => field in value)) return;
  throw new FetchError("not-a-collection", value.id ?? "The value", "it is not a collection.");
}

/** The items of a walk. One that shows on two pages, as when the collection grows meanwhile, is given once. */
export async function* itemsIn(pages: AsyncIterable<Page>, options: WalkOptions): AsyncGenerator<string | Resource> {
  let left = options.limit ?? Number.POSITIVE_INFINITY;
  let earlier = new Set<string | undefined>();
  if (left <= 0) return;
  for await (const { value, origin } of pages) {
    const ids = new Set<string | undefined>();
    for (const item of itemsOf(value)) {
      const id = typeof item === "string" ? item : item.id;
      ids.add(id);
      if (id !== undefined && earlier.has(id)) continue;
      yield idUnlessFrom(item, origin);
      if (--left <= 0) return;
    }
    earlier = ids;
  }
}
