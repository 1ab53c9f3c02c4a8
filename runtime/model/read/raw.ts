import { exceeded, type Limits } from "../limits.js";
import { INSIDE, isAbsoluteIri, sameMeaning, type Term, withoutFieldMark } from "../term.js";
import { isDateOrUrl, type Json, type Members, put } from "../value.js";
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
  const keys = Object.keys(json);
  cache.count("keys", keys.length, limits);
  for (const key of keys) {
    if (key === "@context") cache.count("contexts", 1, limits);
    put(copy, key, copyRaw((json as Members)[key], depth + 1, cache, limits));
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

/** What a name inside raw JSON means in a scope. */
export interface RawName {
  readonly term: Term;
  /** Its key in `$terms`, if a writer would otherwise take it for something else. */
  readonly recordAt: string | undefined;
  readonly isPortable: boolean;
}

export function rawNameIn(scope: Scope, name: string): RawName {
  let found = scope.rawNames.get(name);
  if (found === undefined) {
    const term = withoutFieldMark(scope.termOf(name));
    const keyword = name === "id" || name === "type" ? `@${name}` : name[0] === "@" ? name : undefined;
    const usual = scope.cache.bundled.terms.get(name) ?? { name, iri: keyword ?? `_:${name}` };
    const recordAt = term.guessed || !sameMeaning(term, usual) ? INSIDE + name : undefined;
    found = { term, recordAt, isPortable: isPortable(term, scope) };
    scope.rawNames.set(name, found);
    scope.cache.spend(name + term.iri);
  }
  return found;
}
