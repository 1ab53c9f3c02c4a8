import { basename } from "node:path";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { decodeJson } from "../../runtime/model/text.js";
import { isObject } from "../../runtime/model/value.js";
import type { Diagnostic } from "../diagnostic.js";
import { asWritten } from "./base.js";
import type { Document } from "./source.js";

const TIME_LIMIT_MS = 15_000;
const MOST_BYTES: number = 4 * 1024 * 1024;
const MOST_DOWNLOADS = 32;

/** A context document, or why there is none. */
export type Loaded = { readonly document: object } | Pick<Diagnostic, "message" | "suggestion">;

async function boundedBody({ body }: Response): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MOST_BYTES) throw new Error(`it is larger than ${MOST_BYTES} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A site such as schema.org answers with a page, and points to its context in a header. */
function alternateOf({ headers, url }: Response): string | undefined {
  if (headers.get("content-type")?.includes("json")) return undefined;
  const links = [...(headers.get("link") ?? "").matchAll(/<([^<>]*)>([^,]*)/g)];
  const target = links.find(([, , rest = ""]) => rest.includes("alternate") && rest.includes("ld+json"))?.[1];
  return target === undefined ? undefined : new URL(target, url).href;
}

function contextIn(content: string | Uint8Array): object {
  const document = decodeJson(content);
  if (!isObject(document) || !("@context" in document)) throw new Error("it has no @context");
  return document;
}

async function download(url: string): Promise<object> {
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  function get(address: string): Promise<Response> {
    if (!/^https?:/i.test(address)) throw new Error("it is not an HTTP address");
    return fetch(address, { signal, headers: { accept: "application/ld+json, application/json;q=0.9" } });
  }
  let response = await get(url);
  const alternate = alternateOf(response);
  if (alternate !== undefined) {
    await response.body?.cancel();
    response = await get(alternate);
  }
  const body = await boundedBody(response);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return contextIn(body);
}

/** `fetch` says only "fetch failed", and keeps the reason in the cause. */
function reasonOf(error: Error): string {
  const { message } = error instanceof TypeError && error.cause instanceof Error ? error.cause : error;
  return message.replace(/\.$/, "");
}

function failure(url: string, reason: string, suggestion?: string): Loaded {
  return { message: `The context ${asWritten(url)} was not loaded, so its terms are ignored: ${reason}.`, suggestion };
}

function attempt(url: string, load: () => Promise<object>): Promise<Loaded> {
  return load().then(
    (document) => ({ document }),
    (error: Error) => failure(url, reasonOf(error)),
  );
}

/** The contexts that one run's definitions name by URL. */
export class RemoteContexts {
  /** The given files that another file names as its context. */
  readonly lent: Set<string> = new Set();
  readonly #given: readonly Document[];
  readonly #mayFetch: boolean;
  readonly #downloads = new Map<string, Promise<Loaded>>();

  constructor(given: readonly Document[], mayFetch: boolean) {
    this.#given = given;
    this.#mayFetch = mayFetch;
  }

  async load(url: string): Promise<Loaded> {
    const bundled = bundledContext(url);
    if (bundled !== undefined) return { document: { "@context": bundled } };
    if (asWritten(url) !== url) {
      const sibling = this.#given.find(({ file }) => basename(file) === basename(url));
      if (sibling === undefined) return failure(url, "no file of that name was given", "Give it as a definition too.");
      this.lent.add(sibling.file);
      return attempt(url, async () => contextIn(sibling.text));
    }
    if (!this.#mayFetch) return failure(url, "it is not bundled", "Add --fetch-contexts to download it.");
    let loading = this.#downloads.get(url);
    if (loading === undefined) {
      if (this.#downloads.size >= MOST_DOWNLOADS) return failure(url, `a run downloads ${MOST_DOWNLOADS} at most`);
      loading = attempt(url, () => download(url));
      this.#downloads.set(url, loading);
    }
    return loading;
  }
}
