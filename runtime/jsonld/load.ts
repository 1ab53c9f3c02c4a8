import { decodePayload } from "../model/codec.js";
import { takeSnapshot } from "../model/contexts/snapshot.js";
import { FedloomError } from "../model/errors.js";
import { exceeded, type Limits } from "../model/limits.js";
import { codecOf, type Registry } from "../model/registry.js";
import { type Json, toArray } from "../model/value.js";

/** Gets the context document at a URL, as text, bytes or decoded JSON. The URL comes from the document: guard it. */
export type ContextLoader = (url: string) => Promise<string | object>;

const MOST_CONTEXTS = 16;

function addContextUrls(json: unknown, urls: Set<string>, limits: Limits, depth: number): void {
  if (typeof json !== "object" || json === null) return;
  if (depth > limits.depth) throw exceeded(limits, "depth");
  for (const [key, value] of Object.entries(json)) {
    if (key === "@context" || key === "@import") {
      for (const entry of toArray(value)) if (typeof entry === "string") urls.add(entry);
    }
    addContextUrls(value, urls, limits, depth + 1);
  }
}

async function load(url: string, loader: ContextLoader, limits: Limits): Promise<Json> {
  try {
    return decodePayload(await loader(url), limits) as Json;
  } catch (cause) {
    throw new FedloomError("unloadable-context", `Cannot load the context ${url}: ${cause}`, { cause });
  }
}

/** A registry that also knows the contexts which a document names, and those which they name. */
export async function withLoadedContexts(
  registry: Registry,
  json: unknown,
  loader: ContextLoader | undefined,
  limits: Limits,
): Promise<Registry> {
  const urls = new Set<string>();
  addContextUrls(json, urls, limits, 1);
  const documents = new Map<string, Json>();
  for (const url of urls) {
    if (loader === undefined || codecOf(registry).dictionary.context(url) !== undefined) continue;
    if (documents.size === MOST_CONTEXTS) {
      throw new FedloomError("too-many-contexts", `The document needs more than ${MOST_CONTEXTS} remote contexts.`);
    }
    documents.set(url, await load(url, loader, limits));
    takeSnapshot(documents.get(url), limits);
    addContextUrls(documents.get(url), urls, limits, 1);
  }
  return documents.size === 0 ? registry : registry.withContexts(Object.fromEntries(documents));
}
