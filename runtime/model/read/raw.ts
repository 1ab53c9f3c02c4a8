import { isKeyword } from "../contexts/context.js";
import { exceeded, type Limits } from "../limits.js";
import { declarationsOf, namesValues, sameMeaning, type Term, withoutFieldMark } from "../term.js";
import { isDateOrUrl, type Json, type Members, put } from "../value.js";
import { rulesForType } from "./node-rules.js";
import type { Scope } from "./scope.js";

/** Copies raw JSON for a node in the scope `home`, and gives the terms that the node must declare for it. */
export function copyRaw(
  content: unknown,
  term: Term,
  scope: Scope,
  home: Scope,
  depth: number,
  limits: Limits,
): [Json, UsedTerms] {
  const copier = new RawCopier(home, limits);
  const copy = copier.copy(content, term, scope, depth);
  const { terms } = home.cache.dictionary;
  // The node may come to need a known name in its usual meaning, which it cannot then lend out in another.
  if ([...copier.used].every(([name, used]) => sameMeaning(used, terms.get(name) ?? used))) return [copy, copier.used];
  const apart = new RawCopier(home, limits, true);
  return [apart.copy(content, term, scope, depth), apart.used];
}

/** The terms that some raw JSON relies on, by name. */
export type UsedTerms = Map<string, Term>;

/**
 * Copies JSON that no field holds, and gathers the terms that it uses, so that it can be written under any other
 * context. A part under a context of its own gets one that declares everything in it.
 */
class RawCopier {
  readonly used: UsedTerms = new Map();
  readonly #home: Scope;
  readonly #limits: Limits;
  readonly #standsApart: boolean;

  /** `home` is the scope of the node that holds the JSON. With `standsApart`, no object leans on that scope. */
  constructor(home: Scope, limits: Limits, standsApart = false) {
    this.#standsApart = standsApart;
    this.#home = home;
    this.#limits = limits;
  }

  copy(value: unknown, term: Term, scope: Scope, depth: number): Json {
    if (typeof value === "string") return this.#string(value, term, scope);
    if (typeof value !== "object" || value === null) return value as Json;
    if (isDateOrUrl(value)) return value.toJSON();
    const limits = this.#limits;
    if (depth > limits.depth) throw exceeded(limits, "depth");
    if (Array.isArray(value)) {
      if (value.length > limits.listLength) throw exceeded(limits, "listLength");
      return value.map((item) => this.copy(item, term, scope, depth + 1));
    }
    scope.cache.count("nodes", 1, limits);
    scope.cache.count("keys", Object.keys(value).length, limits);
    const { container, ...inner } = term;
    const isOpaque = term.coercion === "@json" || term.iri === "@value";
    if (!isOpaque && !/@language|@index|@id|@type/.test(container ?? "")) {
      return this.#node(value as Members, inner, scope, depth);
    }
    const copy: Record<string, Json> = {};
    for (const [key, item] of Object.entries(value)) {
      if (container === "@type") this.#use(key, scope);
      put(copy, container === "@id" ? scope.expandIri(key) : key, this.copy(item, inner, scope, depth + 1));
    }
    return copy;
  }

  #string(text: string, term: Term, scope: Scope): string {
    if (term.iri === "@id" || term.coercion === "@id") return scope.expandIri(text);
    if (namesValues(term)) this.#use(text, scope);
    return text;
  }

  #use(name: string, scope: Scope): Term {
    const term = withoutFieldMark(scope.termOf(name));
    if (!isKeyword(name)) this.used.set(name, term);
    return term;
  }

  #node(json: Members, holder: Term, outer: Scope, depth: number): Json {
    const limits = this.#limits;
    const own = "@context" in json ? outer.enter(json["@context"], limits) : outer;
    const typeKey = own.keywords.type.find((name) => Object.hasOwn(json, name));
    const { scope } = rulesForType(own, typeKey && json[typeKey], limits);
    const copier = scope === this.#home && !this.#standsApart ? this : new RawCopier(scope, limits);
    const copy: Record<string, Json> = {};
    for (const [key, item] of Object.entries(json)) {
      if (key === "@context") continue;
      const term = copier.#use(key, scope);
      const inner = scope.forValues(item, scope.context.definition(key)?.scoped, limits);
      put(copy, key, copier.copy(item, term.iri === "@list" || term.iri === "@set" ? holder : term, inner, depth + 1));
    }
    if (copier === this) return copy;
    const { language, unloaded = [] } = scope.context;
    const declarations = Object.fromEntries([...copier.used.values()].flatMap(declarationsOf));
    if (language !== this.#home.context.language) declarations["@language"] = language ?? null;
    const context = unloaded.length > 0 ? [...unloaded, declarations] : declarations;
    scope.cache.grow(JSON.stringify(context).length);
    return { "@context": context, ...copy };
  }
}
