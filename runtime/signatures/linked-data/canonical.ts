import { provideRequire } from "#bundling";
import { bundledContext } from "../../model/contexts/bundled.js";
import { type Json, type JsonObject, own } from "../../model/value.js";
import { malformed, quote, reasonOf, SignatureError, unsupported } from "../failure.js";
import { yieldToEventLoop } from "../time.js";
import { checkExpansionCost, checkStatementsLength, MAX_VALUES } from "./bounds.js";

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

const MAX_BLANK_NODE_ITERATIONS = 2000;
const MAX_CANONICALISATION_MS = 5000;

/** Loads the library, and lets other work run before each of its long steps. */
async function nextStep(): Promise<Library> {
  provideRequire();
  const { default: library } = await import("jsonld");
  await yieldToEventLoop();
  return library as unknown as Library;
}

export function createProcessor(pinned: PinnedContexts | undefined, maxValues: number = MAX_VALUES): Processor {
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
      checkExpansionCost(document, maxValues);
      return (await nextStep()).expand(document, options).catch(explain);
    },
    async canonize(expanded) {
      checkStatementsLength(expanded);
      const library = await nextStep();
      const signal = AbortSignal.timeout(MAX_CANONICALISATION_MS);
      const canonizeOptions = { maxDeepIterations: MAX_BLANK_NODE_ITERATIONS, signal };
      // The library relabels blank nodes in place.
      const input = structuredClone(expanded);
      return library.canonize(input, { ...options, skipExpansion: true, canonizeOptions }).catch(explain);
    },
    compact: async (expanded, context) => (await nextStep()).compact(expanded, context, options).catch(explain),
  };
}
