import { isKeyword } from "../contexts/context.js";
import type { Dictionary } from "../dictionary.js";
import { FedloomError } from "../errors.js";
import { writeFallbacks } from "../fallback.js";
import { DEEPEST } from "../limits.js";
import { INSIDE, namesValues, type Term } from "../term.js";
import {
  identityOf,
  isBookkeeping,
  isDateOrUrl,
  isObject,
  type Members,
  own,
  put,
  type Resource,
  toArray,
  type Unread,
} from "../value.js";
import { declare, type WrittenNode } from "./declare.js";
import { publishedNamesIn, type Usage, usageOf } from "./published.js";

const KEYWORDS: readonly Term[] = [
  { name: "id", iri: "@id", field: "bare" },
  { name: "type", iri: "@type", field: "bare" },
];

/** Turns values into JSON, noting the terms of each node so that a `@context` can declare them. */
export class Writer {
  readonly #byKey: Map<string, Term> = new Map();
  readonly #usages: Map<string, Usage> = new Map();
  readonly #undeclaredTerms: Map<string, Term> = new Map();
  readonly #byName: ReadonlyMap<string, Term>;

  constructor(bundled: Dictionary) {
    for (const [key, { term }] of bundled.fieldsByKey) this.#byKey.set(key, term);
    for (const term of KEYWORDS) this.#byKey.set(term.name, term);
    this.#byName = new Map([...bundled.terms, ...KEYWORDS.map((term) => [term.name, term] as const)]);
  }

  document(value: Resource): Members {
    const nodes: WrittenNode[] = [];
    const json = this.#node(value, { "@context": null }, nodes, undefined);
    if (this.#undeclaredTerms.size > 0) this.#undeclaredTerms.clear();
    declare(nodes);
    return json;
  }

  #node(value: Resource, json: Members, nodes: WrittenNode[], parent: WrittenNode | undefined): Members {
    const depth = parent === undefined ? 0 : parent.depth + 1;
    if (depth > DEEPEST) throw new FedloomError("too-deep", "The value is nested too deeply, or contains itself.");
    const node: WrittenNode = { value, json, parent, depth, usages: [], redefines: 0 };
    nodes.push(node);
    const { $terms, $unread } = value;
    const members = value as object as Members;
    for (const key in members) {
      const content = members[key];
      if (content === undefined) continue;
      const usage = this.#usageAt(key, $terms);
      if (usage === undefined) {
        if (!isBookkeeping(key)) put(json, key, this.#field(content, undefined, node, nodes));
        continue;
      }
      const { term, isPlain } = usage;
      const name = this.#claim(usage, key, node);
      if (isPlain && $unread === undefined) {
        json[name] = typeof content === "object" ? this.#field(content, term, node, nodes) : content;
        continue;
      }
      if (namesValues(term)) this.#noteNames(content, term, node);
      if (term.field === undefined) {
        this.#noteInside(content, term, node, depth);
        put(json, name, content);
      } else {
        const unread = $unread && own($unread, key);
        const written = typeof content === "object" ? this.#field(content, term, node, nodes) : content;
        json[name] = unread ? this.#withUnread(written, content, unread, term, node) : written;
        if ($terms && key === "type") node.usages.push(...writeFallbacks(json, name, value).map(usageOf));
      }
    }
    if ($unread !== undefined) this.#addUnreadAlone($unread, node);
    return json;
  }

  #usageAt(key: string, recorded: Resource["$terms"]): Usage | undefined {
    const isOwn = recorded !== undefined && Object.hasOwn(recorded, key);
    let usage = isOwn ? undefined : this.#usages.get(key);
    if (usage === undefined) {
      const term = isOwn ? recorded[key] : this.#byKey.get(key);
      usage = term && usageOf(term);
      if (usage !== undefined && !isOwn) this.#usages.set(key, usage);
    }
    return usage;
  }

  /** Writes the fields of which nothing was read. One that an edit set to `undefined` stays out. */
  #addUnreadAlone($unread: NonNullable<Resource["$unread"]>, node: WrittenNode): void {
    for (const [key, unread] of Object.entries($unread)) {
      const usage = key in node.value ? undefined : this.#usageAt(key, node.value.$terms);
      const written = usage && this.#withUnread(undefined, undefined, unread, usage.term, node);
      if (usage && written !== undefined) node.json[this.#claim(usage, key, node)] = written;
    }
  }

  /** Notes a member's term. One that was moved aside gets its name back, unless the node has given that to another. */
  #claim(usage: Usage, key: string, node: WrittenNode): string {
    let claimed = usage;
    while (claimed.name !== key && isTaken(claimed.name, node)) {
      claimed = usageOf({ ...usage.term, name: `${claimed.name.replace(/\W/g, "_")}_` });
    }
    node.usages.push(claimed);
    return claimed.name;
  }

  #field(content: unknown, term: Term | undefined, node: WrittenNode, nodes: WrittenNode[]): unknown {
    if (term?.coercion === "@json" || term?.container === "@language") return content;
    if (!Array.isArray(content)) return this.#item(content, term, node, nodes);
    if (content.length === 1 && term?.field === "bare") return this.#item(content[0], term, node, nodes);
    return content.map((item) => this.#item(item, term, node, nodes));
  }

  #item(item: unknown, term: Term | undefined, node: WrittenNode, nodes: WrittenNode[]): unknown {
    if (typeof item !== "object" || item === null || Array.isArray(item)) return item;
    // A spread can put a Date or a URL in a field.
    if (isDateOrUrl(item)) return item.toJSON();
    return term || "$is" in item ? this.#node(item as Resource, {}, nodes, node) : item;
  }

  /** Puts unread values back in their places, unless the field has been given something else since. */
  #withUnread(written: unknown, content: unknown, unread: Unread, term: Term, node: WrittenNode): unknown {
    const isMap = term.container === "@language";
    if (identityOf(content) !== unread.beside) return written;
    const values = unread.values.map(([, value]) => value);
    if (isMap) return Object.fromEntries([...values, written ?? {}].flatMap((map) => Object.entries(map as Members)));
    this.#noteInside(values, term, node, node.depth);
    const items = [...toArray(written)];
    const merged: unknown[] = [];
    let taken = 0;
    for (const [position, value] of unread.values) {
      while (merged.length < position && taken < items.length) merged.push(items[taken++]);
      merged.push(value);
    }
    const all = merged.concat(items.slice(taken));
    return all.length === 1 && term.field === "bare" ? all[0] : all;
  }

  #noteNames(content: unknown, { iri }: Term, node: WrittenNode): void {
    for (const name of toArray(content)) {
      if (typeof name === "string") this.#noteName(name, iri === "@type" ? name : INSIDE + name, node);
    }
  }

  #noteName(name: string, key: string, { value, usages }: WrittenNode): Term {
    if (name[0] === "@" && isKeyword(name)) return { name, iri: name };
    const recorded = value.$terms && own(value.$terms, key);
    const term = recorded ?? this.#byName.get(name) ?? this.#undeclared(name);
    usages.push(usageOf(term));
    return term;
  }

  /** One term for each name, since working out how to declare a term is remembered by its identity. */
  #undeclared(name: string): Term {
    const term = this.#undeclaredTerms.get(name) ?? { name, iri: name.includes(":") ? name : `_:${name}` };
    this.#undeclaredTerms.set(name, term);
    return term;
  }

  /** Raw JSON is written as it is, but the names in it need declaring too. */
  #noteInside(content: unknown, term: Term, node: WrittenNode, depth: number): void {
    if (typeof content === "string" && namesValues(term)) this.#noteName(content, INSIDE + content, node);
    if (typeof content !== "object" || term.coercion === "@json" || term.iri === "@value" || depth > DEEPEST) return;
    if (Array.isArray(content)) for (const item of content) this.#noteInside(item, term, node, depth + 1);
    if (!isObject(content)) return;
    if ("@context" in content) {
      node.redefines |= publishedNamesIn(content);
      return;
    }
    const { container = "", ...inner } = term;
    for (const [key, item] of Object.entries(content)) {
      const isIndex = /@language|@index|@id/.test(container);
      const named = isIndex ? inner : this.#noteName(key, INSIDE + key, node);
      const keepsTerm = container === "@type" || named.iri === "@list" || named.iri === "@set";
      this.#noteInside(item, keepsTerm ? inner : named, node, depth + 1);
    }
  }
}

function isTaken(name: string, { json, value }: WrittenNode): boolean {
  const isMember = !isBookkeeping(name) && own(value as object as Members, name) !== undefined;
  return isMember || Object.hasOwn(json, name) || own(value.$unread, name) !== undefined;
}
