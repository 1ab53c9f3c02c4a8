import { asDocument, decodePayload, limitsOf, type ParseOptions, type Payload } from "../model/codec.js";
import { FedloomError } from "../model/errors.js";
import { codecOf, type Registry } from "../model/registry.js";
import { isObject, type Resource } from "../model/value.js";
import { registry as stock } from "../stock.js";
import { type ContextLoader, withLoadedContexts } from "./load.js";
import { toTree } from "./tree.js";

export type { ContextLoader } from "./load.js";

/** What `parseJsonLd` takes beside the document. */
export interface JsonLdOptions extends ParseOptions {
  /** Gets each context that the registry lacks. Without it, nothing is fetched. */
  readonly loader?: ContextLoader | undefined;
  /** The vocabularies to read with. The default is the bundled ones. */
  readonly registry?: Registry | undefined;
}

/**
 * Reads any JSON-LD document: one with contexts that must be loaded, and one in a form that `parse` refuses, such as
 * `@graph`, `@included`, `@reverse` or `@nest`. A graph becomes a tree under the first node that no other refers to.
 */
export async function parseJsonLd(payload: Payload, options: JsonLdOptions = {}): Promise<Resource> {
  const limits = limitsOf(options);
  const json = decodePayload(payload, limits);
  const registry = await withLoadedContexts(options.registry ?? stock, json, options.loader, limits);
  try {
    if (!Array.isArray(json) || !json.some(isObject)) return await registry.parseAsync(asDocument(json), { limits });
  } catch (error) {
    if (!(error instanceof FedloomError && error.code === "unsupported-form")) throw error;
  }
  const codec = codecOf(registry);
  return codec.read(await toTree(json as object, codec.dictionary, limits), { limits, keepForms: true });
}
