import { basename } from "node:path";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import type { ContextDocuments } from "../../runtime/model/kept-scope.js";
import { decodeJson } from "../../runtime/model/text.js";
import { isObject, type Json } from "../../runtime/model/value.js";
import type { Diagnostic } from "../diagnostic.js";
import { asWritten } from "./base.js";
import { type ContextClient, download } from "./download.js";
import type { Document } from "./source.js";

const MOST_DOWNLOADS = 32;

/** A context document, or why there is none. */
export type Loaded = { readonly document: object } | Pick<Diagnostic, "message" | "suggestion">;

function contextIn(content: string | Uint8Array): object {
  const document = decodeJson(content);
  if (!isObject(document) || !("@context" in document)) throw new Error("it has no @context");
  return document;
}

function failure(url: string, reason: string, suggestion?: string): Loaded {
  return { message: `The context ${asWritten(url)} was not loaded, so its terms are ignored: ${reason}.`, suggestion };
}

async function attempt(url: string, content: string | Promise<Uint8Array>): Promise<Loaded> {
  try {
    return { document: contextIn(await content) };
  } catch (error) {
    return failure(url, (error as Error).message.replaceAll(`${url}: `, "").replace(/\.$/, ""));
  }
}

/** The contexts that one run's definitions name by URL. */
export class RemoteContexts {
  /** The given files that another file names as its context. */
  readonly lent: Set<string> = new Set();
  readonly #given: readonly Document[];
  readonly #served: ReadonlyMap<string, Document>;
  /** The value of `@context` at each URL that a served context may have named, and that fedloom does not bundle. */
  readonly #loaded = new Map<string, Json>();
  readonly #client: ContextClient | undefined;
  readonly #downloads = new Map<string, Promise<Loaded>>();

  constructor(given: readonly Document[], served: ReadonlyMap<string, Document>, client: ContextClient | undefined) {
    this.#served = served;
    this.#given = given;
    this.#client = client;
  }

  get servedFiles(): string[] {
    return [...this.#served.values()].map(({ file }) => file);
  }

  async load(url: string): Promise<Loaded> {
    const served = this.#served.get(url);
    const bundled = served === undefined ? bundledContext(url) : undefined;
    if (bundled !== undefined) return { document: { "@context": bundled } };
    const loaded = await (served === undefined ? this.#obtain(url) : attempt(url, served.text));
    if ("document" in loaded) this.#loaded.set(asWritten(url), (loaded.document as { "@context": Json })["@context"]);
    return loaded;
  }

  /** The served contexts in their order, and then those that they name in turn; nothing, if none is served. */
  async documents(): Promise<ContextDocuments | undefined> {
    const documents = new Map<string, Json>();
    for (const url of this.#served.keys()) {
      await this.load(url);
      if (this.#loaded.has(url)) documents.set(url, this.#loaded.get(url) as Json);
    }
    for (const json of documents.values()) {
      const text = JSON.stringify(json);
      for (const [url, named] of this.#loaded) if (text.includes(JSON.stringify(url))) documents.set(url, named);
    }
    return documents.size === 0 ? undefined : Object.fromEntries(documents);
  }

  async #obtain(url: string): Promise<Loaded> {
    if (asWritten(url) !== url) {
      const sibling = this.#given.find(({ file }) => basename(file) === basename(url));
      if (sibling === undefined) return failure(url, "no file of that name was given", "Give it as a definition too.");
      this.lent.add(sibling.file);
      return attempt(url, sibling.text);
    }
    if (!this.#client)
      return failure(
        url,
        "it is not bundled",
        "Give a copy with --context URL=FILE, or add --fetch-contexts to download it.",
      );
    let loading = this.#downloads.get(url);
    if (loading === undefined) {
      if (this.#downloads.size >= MOST_DOWNLOADS) return failure(url, `a run downloads ${MOST_DOWNLOADS} at most`);
      loading = attempt(url, download(this.#client, url));
      this.#downloads.set(url, loading);
    }
    return loading;
  }
}
