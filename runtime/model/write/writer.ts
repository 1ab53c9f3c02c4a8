import { isKeyword } from "../contexts/context.js";
import { Dictionary } from "../dictionary.js";
import { FedloomError } from "../errors.js";
import { writeFallbacks } from "../fallback.js";
import type { ContextDocuments } from "../kept-scope.js";
import { DEEPEST } from "../limits.js";
import { walkRaw } from "../raw-names.js";
import { ScopeCache } from "../read/scope-cache.js";
import { INSIDE, type Term } from "../term.js";
import {
  identityOf,
  isBookkeeping,
  isDateOrUrl,
  type Members,
  own,
  put,
  type Resource,
  toArray,
  type Unread,
} from "../value.js";
import { declare } from "./declare.js";
import { NodeNotes } from "./node-notes.js";
import type { Marks, Notes, Role } from "./notes.js";
import { RootNotes } from "./root-notes.js";
import { type Usage, usageOf } from "./usage.js";

const KEYWORDS: readonly Term[] = [
  { name: "id", iri: "@id", field: "bare" },
  { name: "type", iri: "@type", field: "bare" },
];

const MOST_NAMES = 2000;
const NO_MARKS: Marks = {};

/** Asking an object for keys that it lacks is slow where objects come in many forms, and one pass over its keys is not. */
function marksOf(value: object): Marks {
  for (const key in value) {
    if (key[0] !== "$" || key === "$is") continue;
    const { $terms, $unread, $scope, $language } = value as Resource;
    return { $terms, $unread, $scope, $language } as Marks;
  }
  return NO_MARKS;
}

/** Turns values into JSON, noting the names in use so that a `@context` can declare them. */
export class Writer {
  readonly #bundled: Dictionary;
  /** The usual meaning of each key of a value, and of each name in a type or in raw JSON. */
  readonly #byKey: Map<string, Usage> = new Map();
  readonly #byName: Map<string, Usage> = new Map();
  readonly #scopes: WeakMap<ContextDocuments, ScopeCache> = new WeakMap();

  constructor(bundled: Dictionary) {
    this.#bundled = bundled;
    for (const [key, { term }] of bundled.fieldsByKey) this.#byKey.set(key, usageOf(term));
    for (const term of KEYWORDS) for (const usages of [this.#byKey, this.#byName]) usages.set(term.name, usageOf(term));
  }

  /** Most documents need one `@context`, at the root. One that proves to need more is written again, node by node. */
  document(value: Resource): Members {
    const marks = marksOf(value);
    if (marks.$scope === undefined) {
      const notes = new RootNotes(marks);
      const json = this.#node(value, marks, { "@context": null }, notes, 0);
      json["@context"] = notes.context();
      if (notes.suffices) return json;
    }
    const root = new NodeNotes(marks, { "@context": null });
    this.#node(value, marks, root.json, root, 0);
    declare(root.all, (documents) => {
      const scopes = this.#scopes.get(documents) ?? new ScopeCache(new Dictionary(documents), this.#bundled);
      this.#scopes.set(documents, scopes);
      return scopes;
    });
    return root.json;
  }

  #node(value: Resource, { $terms, $unread }: Marks, json: Members, notes: Notes, depth: number): Members {
    if (depth > DEEPEST) throw new FedloomError("too-deep", "The value is nested too deeply, or contains itself.");
    const members = value as object as Members;
    for (const key in members) {
      const content = members[key];
      if (content === undefined || key === "$is") continue;
      const usual = this.#usageAt(key, $terms);
      if (usual === undefined) {
        if (!isBookkeeping(key)) put(json, key, this.#field(content, key, undefined, notes, depth));
        continue;
      }
      const usage = usual.name === key ? usual : freeUsage(usual, value, json);
      const { term, name } = usage;
      notes.use(usage, "key");
      if (usage.isPlain && $unread === undefined) {
        json[name] = typeof content === "object" ? this.#field(content, name, term, notes, depth) : content;
      } else if (key === "type" && typeof content === "string" && !$terms && !$unread) {
        json.type = content;
        this.#noteName(content, "type", NO_MARKS, notes);
      } else if (term.field === undefined) {
        this.#noteRaw(content, term, value, notes);
        put(json, name, content);
      } else {
        put(json, name, this.#withUnread(this.#field(content, name, term, notes, depth), key, term, value, notes));
        if (key === "type") this.#types(json, name, term, value, notes);
        else if (term.coercion === "@vocab") this.#noteNames(content, "value", value, notes, name);
      }
    }
    // A field of which nothing was read is written too, unless an edit set it to `undefined`.
    for (const key in $unread) {
      const usual = key in value ? undefined : this.#usageAt(key, $terms);
      const written = usual && this.#withUnread(undefined, key, usual.term, value, notes);
      if (usual === undefined || written === undefined) continue;
      const usage = usual.name === key ? usual : freeUsage(usual, value, json);
      notes.use(usage, "key");
      put(json, usage.name, written);
    }
    return json;
  }

  #usageAt(key: string, recorded: Resource["$terms"]): Usage | undefined {
    const term = own(recorded, key);
    return term ? usageOf(term) : this.#byKey.get(key);
  }

  #field(content: unknown, name: string, term: Term | undefined, notes: Notes, depth: number): unknown {
    if (term?.coercion === "@json" || term?.container === "@language") return content;
    if (!Array.isArray(content)) return this.#item(content, name, term, notes, depth);
    if (content.length === 1 && term?.field === "bare") return this.#item(content[0], name, term, notes, depth);
    return content.map((item) => this.#item(item, name, term, notes, depth));
  }

  #item(item: unknown, name: string, term: Term | undefined, notes: Notes, depth: number): unknown {
    if (typeof item !== "object") return (term?.sent && own(term.sent, String(item))) ?? item;
    if (item === null || Array.isArray(item)) return item;
    // A spread can put a Date or a URL in a field.
    if (isDateOrUrl(item)) return item.toJSON();
    if (!term && !("$is" in item)) return item;
    const json = {};
    const marks = marksOf(item);
    return this.#node(item as Resource, marks, json, notes.child(marks, json, name), depth + 1);
  }

  /** Notes a node's types, and writes their fallbacks. */
  #types(json: Members, name: string, term: Term, value: Resource, notes: Notes): void {
    if (term.field === "array") json[name] = toArray(json[name]);
    this.#noteNames(value.type, "type", value, notes);
    if (value.$terms) for (const fallback of writeFallbacks(json, name, value)) notes.use(usageOf(fallback), "type");
  }

  /** Puts unread values back in their places, unless the field has been given something else since. */
  #withUnread(written: unknown, key: string, term: Term, value: Resource, notes: Notes): unknown {
    const unread: Unread | undefined = own(value.$unread, key);
    if (unread === undefined || identityOf(own(value as object as Members, key)) !== unread.beside) return written;
    const values = unread.values.map(([, json]) => json);
    if (term.container === "@language") {
      return Object.fromEntries([...values, written ?? {}].flatMap((map) => Object.entries(map as Members)));
    }
    this.#noteRaw(values, term, value, notes);
    const items = toArray(written);
    const merged: unknown[] = [];
    let taken = 0;
    for (const [position, json] of unread.values) {
      while (merged.length < position && taken < items.length) merged.push(items[taken++]);
      merged.push(json);
    }
    const all = merged.concat(items.slice(taken));
    return all.length === 1 && term.field === "bare" ? all[0] : all;
  }

  #noteNames(names: unknown, role: Role, value: Resource, notes: Notes, key?: string): void {
    for (const name of toArray(names)) if (typeof name === "string") this.#noteName(name, role, value, notes, key);
  }

  /** Raw JSON is written as it is, but the names in it need declaring too. */
  #noteRaw(content: unknown, term: Term, value: Resource, notes: Notes): void {
    walkRaw(content, term, { name: (name) => this.#noteName(name, "raw", value, notes) }, DEEPEST);
  }

  #noteName(name: string, role: Role, { $terms }: Marks, notes: Notes, key?: string): Term {
    if (isKeyword(name)) return { name, iri: name };
    const recorded = $terms && own($terms, role === "type" ? name : INSIDE + name);
    const usage = recorded ? usageOf(recorded) : this.#usualUsage(name);
    notes.use(usage, role, key);
    return usage.term;
  }

  /** The usage of a bundled name, or of an undeclared one. Those come from remote text, so only so many are kept. */
  #usualUsage(name: string): Usage {
    let usage = this.#byName.get(name);
    if (usage === undefined) {
      const iri = name.includes(":") ? name : `_:${name}`;
      usage = usageOf(this.#bundled.terms.get(name) ?? { name, iri });
      if (this.#byName.size < MOST_NAMES && name.length < 100) this.#byName.set(name, usage);
    }
    return usage;
  }
}

/** A member is written under its term's name, unless the node has given that to another. Then it takes a new one. */
function freeUsage(usage: Usage, value: Resource, json: Members): Usage {
  const { name, term } = usage;
  const holds = own(value as object as Members, name) !== undefined || own(value.$unread, name) !== undefined;
  const isOfAnother = holds && !isBookkeeping(name) && (own(value.$terms, name)?.name ?? name) === name;
  if (!isOfAnother && !Object.hasOwn(json, name)) return usage;
  const { guessed: _guessed, ...declared } = term;
  return freeUsage(usageOf({ ...declared, name: `${name.replace(/\W/g, "_")}_` }), value, json);
}
