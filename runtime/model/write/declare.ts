// Declares the names of a document that one plain `@context` at its root cannot serve.

import type { ContextDocuments } from "../kept-scope.js";
import { joinDocuments, NO_DOCUMENTS } from "../kept-scope.js";
import { UNLIMITED } from "../limits.js";
import type { Scope } from "../read/scope.js";
import type { ScopeCache } from "../read/scope-cache.js";
import { AS_CONTEXT, declarationsOf } from "../term.js";
import { type Json, type Members, put, toArray } from "../value.js";
import { type Fit, fitNode, scopeUnder } from "./fit.js";
import type { NodeNotes } from "./node-notes.js";
import { publishedContexts } from "./usage.js";

/** The fit of every node, under one choice of the root's contexts. */
interface Trial {
  readonly contexts: readonly Json[];
  readonly fits: ReadonlyMap<NodeNotes, Fit>;
  /** How many uses of names, and how many of the nodes' own contexts, that choice fails. */
  readonly failures: number;
}

/** The contexts that are still to be laid, once those in force have been passed in their order. */
function stillToLay(wanted: readonly Json[], inForce: readonly Json[]): readonly Json[] {
  let passed = 0;
  for (const entry of inForce) if (entry === wanted[passed]) passed++;
  return wanted.slice(passed);
}

function tryContexts(nodes: readonly NodeNotes[], empty: Scope, contexts: readonly Json[], declared?: Members): Trial {
  const fits = new Map<NodeNotes, Fit>();
  let failures = 0;
  for (const node of nodes) {
    const above = node.parent && fits.get(node.parent);
    let fit: Fit;
    if (above) {
      const place = scopeUnder(above.scope, above.respelt.get(node.key) ?? node.key, node);
      const own = stillToLay(node.marks.$scope?.contexts ?? [], place.contexts);
      const isRefused = place.enterScoped(own, UNLIMITED).context.overridesProtected(place.context);
      if (isRefused) failures += node.uses.length + 1;
      fit = fitNode(node, place, isRefused ? [] : own);
    } else fit = fitNode(node, empty, contexts, declared);
    fits.set(node, fit);
    failures += fit.unmet.size;
  }
  return { contexts, fits, failures };
}

/** The root's own contexts. One that has none takes Activity Streams, and the URLs of the extensions inside it. */
function contextsOfRoot(nodes: readonly NodeNotes[], documents: ContextDocuments): readonly Json[] {
  const own = nodes[0]?.marks.$scope?.contexts;
  if (own) return own.filter((entry) => entry !== null || own.length === 1);
  const inside = nodes.flatMap(({ marks }) => (marks.$scope?.contexts[0] === AS_CONTEXT ? marks.$scope.contexts : []));
  return [...new Set([AS_CONTEXT, ...inside.filter((url) => typeof url === "string" && url in documents)])];
}

/** The declarations that the root can make for all nodes: those of names that mean nothing there, and were not guessed. */
function sharedDeclarations(nodes: readonly NodeNotes[], { fits }: Trial): Members {
  const { context } = (fits.get(nodes[0] as NodeNotes) as Fit).scope;
  const guessed = new Set(nodes.flatMap(({ uses }) => uses.filter(({ term }) => term.guessed).map(({ name }) => name)));
  const shared: Members = {};
  for (const { unmet, respelt } of fits.values()) {
    for (const { name, term } of unmet) {
      const declarations = respelt.has(name) ? [] : declarationsOf(term);
      const isFree = ([key, definition]: [string, unknown]): boolean =>
        !context.definition(key) && !guessed.has(key) && (!(key in shared) || shared[key] === definition);
      if (declarations.every(isFree)) for (const [key, definition] of declarations) put(shared, key, definition);
    }
  }
  return shared;
}

/** Gives a node its `@context`, and the new names of its keys and types. */
function apply({ json, uses }: NodeNotes, { respelt }: Fit, context: unknown): void {
  const typeKeys = ["@type", ...uses.filter(({ term }) => term.iri === "@type").map(({ name }) => name)];
  const members = Object.entries(json).filter(([key]) => key !== "@context");
  for (const key in json) delete json[key];
  json["@context"] = context;
  for (const [key, content] of members) {
    const name = respelt.get(key) ?? key;
    if (respelt.size > 0 && typeKeys.includes(key)) {
      // A fallback has the types under two keys, which may now be one.
      const types = [...toArray(json[name]), ...toArray(content)].map((type) => respelt.get(type as string) ?? type);
      json[name] = types.length === 1 && !Array.isArray(content) ? types[0] : types;
    } else put(json, name, content);
  }
  if (context === undefined) delete json["@context"];
}

/**
 * Writes each node under the contexts that its value keeps. For the names that those leave unexplained, the root names
 * any known context that helps, and then declares what it can; a nested node declares the rest itself.
 */
export function declare(nodes: readonly NodeNotes[], scopesFor: (documents: ContextDocuments) => ScopeCache): void {
  const documents = nodes.reduce((all, { marks }) => joinDocuments(all, marks.$scope?.documents), NO_DOCUMENTS);
  const start = scopesFor(documents).begin(UNLIMITED);
  // A `null` among the root's contexts is not written, since nothing stands before it. It is in force all the same.
  const empty = nodes[0]?.marks.$scope?.contexts[0] === null ? start.enterScoped(null, UNLIMITED) : start;
  let best = tryContexts(nodes, empty, contextsOfRoot(nodes, documents));
  if (best.failures > 0) {
    const unmet = [...best.fits.values()].flatMap((fit) => [...fit.unmet]);
    const published = publishedContexts().filter(({ bit }) => unmet.some(({ suppliedBy }) => suppliedBy & bit));
    for (const url of [...Object.keys(documents), ...published.map((context) => context.url)]) {
      const before = empty.enterScoped(best.contexts, UNLIMITED);
      if (best.contexts.includes(url) || before.enterScoped(url, UNLIMITED).context.overridesProtected(before.context))
        continue;
      const trial = tryContexts(nodes, empty, [...best.contexts, url]);
      if (trial.failures < best.failures) best = trial;
    }
    best = tryContexts(nodes, empty, best.contexts, sharedDeclarations(nodes, best));
  }
  for (const [node, fit] of best.fits) {
    const { context, scope, respelt } = fit;
    // Credentials, whose contexts protect their terms, require an array. Annotations require a lone URL to stand bare.
    const inArray = context.length !== 1 || (node.marks.$scope?.inArray ?? scope.context.protects);
    const written = inArray ? [...context] : context[0];
    if (node.parent && context.length === 0) respelt.size > 0 && apply(node, fit, undefined);
    else if (!node.parent && respelt.size === 0) node.json["@context"] = written;
    else apply(node, fit, written);
  }
}
