import { exceeded, type Limits } from "../limits.js";
import { isAbsoluteIri, type Term } from "../term.js";
import { isDateOrUrl, type Json, put } from "../value.js";
import type { Scope } from "./scope.js";
import type { ScopeCache } from "./scope-cache.js";

/** Copies JSON that no field holds, and holds it to the limits. */
export function copyRaw(json: unknown, depth: number, cache: ScopeCache, limits: Limits): Json {
  if (typeof json !== "object" || json === null) return json as Json;
  if (isDateOrUrl(json)) return json.toJSON();
  if (depth > limits.depth) throw exceeded(limits, "depth");
  if (Array.isArray(json)) {
    if (json.length > limits.listLength) throw exceeded(limits, "listLength");
    return json.map((item) => copyRaw(item, depth + 1, cache, limits));
  }
  const copy: Record<string, Json> = {};
  cache.count("nodes", 1, limits);
  for (const [key, item] of Object.entries(json)) {
    cache.count("keys", 1, limits);
    if (key === "@context") cache.count("contexts", 1, limits);
    put(copy, key, copyRaw(item, depth + 1, cache, limits));
  }
  return copy;
}

/**
 * Whether one declaration says all that a name in raw JSON means, so that it can be written under any context. If not,
 * the node keeps the document's own contexts. That covers the rare forms of JSON-LD without a rule for each.
 */
export function isPortable({ name, iri, container = "@list" }: Term, { context }: Scope): boolean {
  if (name === "@context" || context.direction || context.definition(name)?.scoped !== undefined) return false;
  if (container !== "@list" && container !== "@graph") return false;
  if (iri === null || (name === iri && /^@|:\/\//.test(name))) return true;
  if (iri[0] === "@") return iri === `@${name}` && (name === "id" || name === "type");
  // A name that looks like an IRI can be declared only if it has a prefix, which must mean the same everywhere.
  const looksLikeIri = /^[:@]|^$|\//.test(name) || (name === iri && context.definition(name.split(":")[0] ?? ""));
  return isAbsoluteIri(iri) && !looksLikeIri;
}
