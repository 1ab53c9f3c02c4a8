import { AS_CONTEXT, declarationsOf, sameMeaning, type Term } from "../term.js";
import { type Members, put, type Resource } from "../value.js";
import { type Published, publishedContexts, type Usage } from "./published.js";

/** A node of the output, with the terms that its members rely on. */
export interface WrittenNode {
  readonly value: Resource;
  readonly json: Members;
  readonly parent: WrittenNode | undefined;
  readonly depth: number;
  readonly usages: Usage[];
  /** The bits of the published contexts whose names its raw JSON declares again. */
  redefines: number;
}

const NONE: readonly string[] = [];

/**
 * Gives the root, which comes first, a `@context` for every name in the document. Where two nodes mean different things
 * by one name, or differ in language, the later one gets a `@context` of its own.
 */
export function declare(nodes: readonly WrittenNode[]): void {
  const [root] = nodes as [WrittenNode];
  const meanings = new Map<string, Usage>();
  let urls: Set<string> | undefined;
  let disagree = false;
  // Only a value's own terms can clash with another, so without them most need no second look.
  const mayClash = nodes.some(({ value }) => value.$terms !== undefined);
  for (const { value, usages } of nodes) {
    if (value.$language !== root.value.$language) disagree = true;
    for (const url of value.$contexts ?? NONE) urls = (urls ?? new Set<string>()).add(url);
    for (const each of usages) {
      if (!mayClash && each.declarations.length === 0 && each.contradicts === 0) continue;
      for (let usage: Usage | undefined = each; usage; usage = usage.prefix) {
        const first = meanings.get(usage.name);
        if (first === undefined) meanings.set(usage.name, usage);
        else if (first !== usage && !sameMeaning(first.term, usage.term)) disagree = true;
      }
    }
  }
  const published = choosePublished(meanings, nodes, disagree);
  root.json["@context"] = rootContext(meanings, published, urls, root.value.$language);
  if (disagree) declareLocally(nodes, meanings);
}

/** A published context is named if it supplies a term. Its terms may be protected, so it must contradict none. */
function choosePublished(
  meanings: ReadonlyMap<string, Usage>,
  nodes: readonly WrittenNode[],
  disagree: boolean,
): Published[] {
  let supplying = 0;
  let contradicted = 0;
  for (const usage of meanings.values()) {
    supplying |= usage.suppliedBy;
    contradicted |= usage.contradicts;
  }
  if (supplying === 0) return [];
  for (const { usages, redefines } of nodes) {
    contradicted |= redefines;
    if (disagree) for (const usage of usages) contradicted |= usage.contradicts;
  }
  return publishedContexts().filter(({ bit }) => supplying & ~contradicted & bit);
}

function rootContext(
  meanings: ReadonlyMap<string, Usage>,
  published: readonly Published[],
  unloaded: ReadonlySet<string> | undefined,
  language: string | undefined,
): unknown {
  const named = published.reduce((bits, { bit }) => bits | bit, 0);
  let inline: Members | undefined = language === undefined ? undefined : { "@language": language };
  for (const { declarations, suppliedBy } of meanings.values()) {
    if (declarations.length === 0 || suppliedBy & named) continue;
    inline ??= {};
    for (const [name, definition] of declarations) put(inline, name, definition);
  }
  if (inline === undefined && unloaded === undefined && named === 0) return AS_CONTEXT;
  return [AS_CONTEXT, ...published.map(({ url }) => url), ...(unloaded ?? []), ...(inline ? [inline] : [])];
}

function declareLocally(nodes: readonly WrittenNode[], meanings: ReadonlyMap<string, Usage>): void {
  const overrides = new Map<WrittenNode, Map<string, Term>>();
  const inForce = (node: WrittenNode | undefined, name: string): Term | undefined =>
    node === undefined ? meanings.get(name)?.term : (overrides.get(node)?.get(name) ?? inForce(node.parent, name));
  for (const node of nodes) {
    const { value, json, parent, usages } = node;
    if (parent === undefined) continue;
    const differing: Term[] = [];
    for (const each of usages) {
      for (let usage: Usage | undefined = each; usage; usage = usage.prefix) {
        const { term } = usage;
        if (!sameMeaning(term, inForce(parent, term.name) ?? term)) differing.push(term);
      }
    }
    if (differing.length > 0) overrides.set(node, new Map(differing.map((term) => [term.name, term])));
    const entries: [string, unknown][] = differing.flatMap(declarationsOf);
    if (value.$language !== parent.value.$language) entries.push(["@language", value.$language ?? null]);
    if (entries.length > 0) json["@context"] = Object.fromEntries(entries);
  }
}
