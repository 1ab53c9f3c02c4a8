import { provideRequire } from "#bundling";
import { bundledContext } from "../../model/contexts/bundled.js";
import { type Json, type JsonObject, own, toArray } from "../../model/value.js";
import { malformed, quote, reasonOf, SignatureError, unsupported } from "../failure.js";

/** Contexts to pin besides the bundled ones: the value of `@context` in the document at each URL. */
export type PinnedContexts = { readonly [url: string]: Json };

/** The JSON-LD algorithms, offline and within bounds. */
export interface Processor {
  expand(document: JsonObject): Promise<JsonObject[]>;
  /** Canonical N-Quads (URDNA2015) of an expanded document. */
  canonize(expanded: readonly JsonObject[]): Promise<string>;
  compact(expanded: JsonObject, context: Json): Promise<JsonObject>;
}

/** The part of the library that is used here; its published types are of an older version. */
interface Library {
  expand(input: unknown, options: object): Promise<JsonObject[]>;
  canonize(input: unknown, options: object): Promise<string>;
  compact(input: unknown, context: unknown, options: object): Promise<JsonObject>;
}

const MAX_VALUES = 4000;
const MAX_DEPTH = 32;
const MAX_CONTEXTS = 48;
const MAX_BLANK_NODE_ITERATIONS = 2000;
const MAX_CANONICALISATION_MS = 5000;

/** Expansion is quadratic in a property's values and in contexts, and cannot be interrupted once it has begun. */
function checkSize(document: JsonObject): void {
  let values = 0;
  let contexts = 0;
  function visit(value: Json, depth: number): void {
    if (++values > MAX_VALUES || depth > MAX_DEPTH || contexts > MAX_CONTEXTS) {
      throw unsupported("The document is too large, too deep or has too many contexts to canonicalise.");
    }
    if (typeof value !== "object" || value === null) return;
    for (const [key, member] of Object.entries(value)) {
      if (key === "@context") contexts += toArray(member).length;
      visit(member, depth + 1);
    }
  }
  visit(document, 0);
}

export async function loadProcessor(pinned: PinnedContexts | undefined): Promise<Processor> {
  provideRequire();
  const library = (await import("jsonld")).default as unknown as Library;
  let unknownUrl: string | undefined;

  async function documentLoader(url: string): Promise<object> {
    const context = own(pinned, url) ?? bundledContext(url);
    if (context !== undefined) return { documentUrl: url, document: { "@context": structuredClone(context) } };
    unknownUrl = url;
    throw new Error("The context is not pinned.");
  }

  function explain(error: unknown): never {
    if (error instanceof SignatureError) throw error;
    if (unknownUrl !== undefined)
      throw unsupported(`The context ${quote(unknownUrl)} is not pinned, and none is fetched.`);
    const reason = reasonOf(error);
    if (/^(?:Maximum deep|Abort signal)/.test(reason))
      throw unsupported("The document takes too much work to canonicalise.");
    throw malformed(`The document is not valid JSON-LD: ${quote(reason)}.`);
  }

  // Signers drop what does not map to RDF, so the library's safe mode would refuse most real documents.
  const options = { documentLoader, safe: false, base: null };
  return {
    async expand(document) {
      checkSize(document);
      return library.expand(document, options).catch(explain);
    },
    canonize(expanded) {
      const signal = AbortSignal.timeout(MAX_CANONICALISATION_MS);
      const canonizeOptions = { maxDeepIterations: MAX_BLANK_NODE_ITERATIONS, signal };
      // The library relabels blank nodes in place.
      const input = structuredClone(expanded);
      return library.canonize(input, { ...options, skipExpansion: true, canonizeOptions }).catch(explain);
    },
    compact: (expanded, context) => library.compact(expanded, context, options).catch(explain),
  };
}
