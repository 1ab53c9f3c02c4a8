// Fits one node of the output to the scope that it stands in, by reading that scope as a JSON-LD processor will.
import { denotes } from "../field.js";
import { UNLIMITED } from "../limits.js";
import type { Scope } from "../read/scope.js";
import { declarationsOf, prefixOf, sameMeaning, type Term } from "../term.js";
import { type Json, type Members, put } from "../value.js";
import type { NodeNotes, Use } from "./node-notes.js";

/** What a node needs, to say in its place what its value means. */
export interface Fit {
  /** Its `@context`: the contexts that it names, and then its own declarations. */
  readonly context: readonly unknown[];
  /** The uses whose names meant something else there, or nothing. */
  readonly unmet: ReadonlySet<Use>;
  /** New names for the keys and types whose own cannot be declared. */
  readonly respelt: ReadonlyMap<string, string>;
  /** The scope of its members. */
  readonly scope: Scope;
}

/** The scope of what stands under a key. */
export function scopeUnder(scope: Scope, key: string, value: unknown): Scope {
  return scope.forValue(value, scope.context.definition(key)?.scoped, UNLIMITED);
}

/** A field follows the context in what an ontology cannot say, or may not change: a graph, and a protected datatype. */
function asTheContextHasIt(term: Term, found: Term, { context, cache }: Scope): Term {
  const bundled = cache.bundled.fieldsByKey.get(term.name);
  const isAlias = bundled?.term.iri === term.iri && denotes(found, bundled);
  const takesDatatype = !term.coercion && found.coercion?.[0] !== "@" && context.definition(term.name)?.isProtected;
  // The writer itself makes a graph of each `proof`, which another context need not.
  const isGraph = term.container ? term.name === "proof" && !found.container : found.container === "@graph";
  return {
    ...term,
    ...(isAlias && { iri: found.iri }),
    ...(takesDatatype && { coercion: found.coercion }),
    ...(isGraph && { container: found.container }),
  } as Term;
}

/** Whether a name already means in a scope what the value means by it. */
function isMet({ name, term, role, key = "" }: Use, outer: Scope, inner: Scope): boolean {
  const scope = role === "type" ? outer : role === "value" ? scopeUnder(inner, key, name) : inner;
  const { context } = scope;
  const declared = context.term(name);
  const found = declared ?? context.undeclared(name);
  if (term.guessed || sameMeaning(term, found)) return true;
  if (role === "type") return term.iri === found.iri;
  // A program that gives a field an unknown name means whatever the context does by it.
  if (role === "value") return declared !== undefined && term.iri === `_:${name}`;
  const directed = term.direction && found.direction === undefined ? { ...found, direction: context.direction } : found;
  return sameMeaning(term.field ? asTheContextHasIt(term, found, scope) : term, directed as Term);
}

/**
 * Fits a node that names `contexts` and stands in the scope `place`. A name that means something else there is declared
 * again; one that may not be, because a context protects it or the node's type defines it, gives way to another.
 */
export function fitNode(node: NodeNotes, place: Scope, contexts: readonly Json[], given: Members = {}): Fit {
  const { uses, json, marks } = node;
  const types = uses.filter(({ role }) => role === "type").map(({ name }) => name);
  const declared = { ...given };
  const unmet = new Set<Use>();
  const respelt = new Map<string, string>();
  // A declaration can change what other names mean, so look again until nothing new is found.
  for (let isFirst = true; ; isFirst = false) {
    const context = Object.keys(declared).length > 0 ? [...contexts, { ...declared }] : contexts;
    const outer = place.enterScoped(context, UNLIMITED);
    const scope = outer.underTypes(types, UNLIMITED);
    const found = uses.filter((use) => !unmet.has(use) && !isMet(use, outer, scope));
    // Tagged text says its own language.
    const changesLanguage = isFirst && !("@value" in json) && scope.context.language !== marks.$language;
    if (found.length === 0 && !changesLanguage) return { context, unmet, respelt, scope };
    if (changesLanguage) declared["@language"] = marks.$language ?? null;

    const inside = new Set(uses.filter(({ role }) => role !== "key").map(({ name }) => name));
    const isFixed = (name: string): boolean => {
      const definition = scope.context.definition(name);
      return definition?.isProtected === true || definition !== outer.context.definition(name);
    };
    const declare = (term: Term): void => {
      // A name with a prefix needs no definition, unless one is in force that says something else.
      if (scope.context.definition(term.name)) put(declared, term.name, { "@id": term.iri });
      for (const [name, definition] of declarationsOf(term)) put(declared, name, definition);
    };
    for (const use of found) {
      const { name, term, role } = use;
      // Only `@vocab` can give a meaning to a name with a slash.
      const isBlocked = /^[^:]*\//.test(name) || isFixed(name) || isFixed(prefixOf(term)?.name ?? name);
      const local = name.slice(name.indexOf(":") + 1);
      unmet.add(use);
      if (role === "key" && term.field && term.iri?.[0] === "@") {
        respelt.set(name, scope.context.namesOf(term.iri).at(-1) as string);
      } else if (role === "key" && isMet({ ...use, name: local }, outer, scope) && !(local in json)) {
        // Two terms that share a name in different scopes of a context are told apart by a prefix in generated code.
        respelt.set(name, local);
      } else if (role === "key" && (isBlocked || inside.has(name))) {
        let free = `${name.replace(/\W/g, "_")}_`;
        while (free in json || free in declared || inside.has(free) || scope.context.definition(free)) free += "_";
        respelt.set(name, free);
        declare({ ...term, name: free });
      } else if (!isBlocked) declare(term);
      else if (role === "type") respelt.set(name, term.iri ?? name);
    }
  }
}
