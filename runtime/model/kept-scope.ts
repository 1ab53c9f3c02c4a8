import { brief } from "./brief.js";
import type { Json } from "./value.js";

/** The value of `@context` in the document at each URL. */
export type ContextDocuments = { readonly [url: string]: Json };

/** The contexts that a value is written under, where Activity Streams and plain declarations will not do. */
export interface KeptScope {
  /** The URLs and objects in force at the value's node, in the order that they were laid. */
  readonly contexts: readonly Json[];
  /** The contexts that the application supplied. They travel with the value, so that `serialize` needs no registry. */
  readonly documents: ContextDocuments;
  /** Whether the document put its only context in an array, where `serialize` would choose otherwise. */
  readonly inArray?: boolean;
}

export const NO_DOCUMENTS: ContextDocuments = {};

export function keptScope(contexts: readonly Json[], documents: ContextDocuments): KeptScope {
  return Object.freeze(brief({ contexts, documents }));
}

/** The documents of both, where the later wins. It is one of the two if possible, since tables are compiled by identity. */
export function joinDocuments(earlier: ContextDocuments, later: ContextDocuments = earlier): ContextDocuments {
  if (earlier === later || Object.entries(later).every(([url, json]) => earlier[url] === json)) return earlier;
  return Object.keys(earlier).every((url) => url in later) ? later : { ...earlier, ...later };
}

/** The scope that a value has, knowing the documents of another too; or, if it has none, the other. */
export function withDocuments(held: KeptScope | undefined, other: KeptScope): KeptScope {
  const documents = joinDocuments(other.documents, held?.documents);
  return held?.documents === documents ? held : held ? keptScope(held.contexts, documents) : other;
}
