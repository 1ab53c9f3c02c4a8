import { Context, checkLength } from "../contexts/context.js";
import { fingerprint, matches, type Snapshot, takeSnapshot } from "../contexts/snapshot.js";
import { FedloomError } from "../errors.js";
import { exceeded, type Limits } from "../limits.js";
import type { Term } from "../term.js";
import { isObject, type Members, toArray } from "../value.js";
import type { NodeRules } from "./node-rules.js";
import type { ScopeCache } from "./scope-cache.js";

const SCOPE_BYTES = 3_000;
/** What each new scope counts for in a document's growth, since a few bytes can call for many. */
const SCOPE_GROWTH = 300;
/** The most contexts that one look-up compares, however many share a fingerprint. */
const BUCKET_SIZE = 8;
const LAYERS_FOR_EACH_LEVEL = 4;
const MOST_UNLOADED = 16;
/** The most context documents that one URL may lead to. More is a cycle. */
const MOST_LOADS = 32;

/** A context with everything that has been worked out under it. */
export class Scope {
  readonly cache: ScopeCache;
  readonly context: Context;
  /** By the value of `type`. */
  readonly rulesByType: Map<unknown, NodeRules> = new Map();
  /** The scope of nested nodes. */
  nested: Scope = this;

  readonly #byUrl: Map<string | null, Scope> = new Map();
  readonly #byFingerprint: Map<number, (readonly [Snapshot, Scope])[]> = new Map();
  readonly #byIdentity: Map<unknown, Scope> = new Map();
  #lastUrl: string | null = null;
  #lastScope: Scope | undefined;
  #confined: Scope | undefined;
  #keywords: Keywords | undefined;

  constructor(cache: ScopeCache, context: Context) {
    this.cache = cache;
    this.context = context;
    cache.spend(undefined, SCOPE_BYTES);
    cache.grow(SCOPE_GROWTH);
  }

  get keywords(): Keywords {
    if (this.#keywords === undefined) {
      const { context } = this;
      const assumed = context.lenient && context.definition("type") === undefined ? ["type"] : [];
      const [value, list, set] = [context.namesOf("@value"), context.namesOf("@list"), context.namesOf("@set")];
      const type = [...assumed, ...context.namesOf("@type").reverse()];
      const wrappers = [...value, ...list, ...set];
      const areUsual = wrappers.length === 3 && type.join() === "type,@type";
      this.#keywords = { type, value, list, set, wrappers, areUsual };
    }
    return this.#keywords;
  }

  /** What a name means here: what the context says, else the known term, else nothing in particular. */
  termOf(name: string, preferred?: Term): Term {
    const declared = this.context.term(name);
    if (declared || !this.context.lenient) return declared ?? this.context.undeclared(name);
    if (name === "id" || name === "type") return { name, iri: `@${name}` };
    return preferred ?? this.cache.dictionary.terms.get(name) ?? this.context.undeclared(name);
  }

  /** An IRI in full. It stays as written unless a prefix or `@base` applies. */
  expandIri(text: string): string {
    if (text.startsWith("https://")) return text;
    const iri = this.context.expandIri(text);
    this.cache.grow(iri.length - text.length);
    return iri;
  }

  /** The scope under a term's own context, which is part of one that has been copied and measured. */
  enterScoped(json: unknown, limits: Limits): Scope {
    let scope = this.#byIdentity.get(json);
    if (scope === undefined) {
      scope = this.#layAll(json ?? [null], limits, []);
      this.#byIdentity.set(json, scope);
    }
    return scope;
  }

  /** The scope of a key's values, given its term's own context. */
  forValues(content: unknown, scoped: unknown, limits: Limits): Scope {
    const start = typeof content === "object" ? this.nested : this;
    return scoped === undefined ? start : start.enterScoped(scoped, limits);
  }

  /** The scope under one more `@context`. */
  enter(json: unknown, limits: Limits): Scope {
    this.cache.count("contexts", Array.isArray(json) ? json.length : 1, limits);
    if (typeof json === "string") return this.#enterUrl(json, limits);
    let scope: Scope = this;
    let size = 0;
    for (const entry of toArray(json ?? [null])) {
      if (isObject(entry)) {
        const [snapshot, next] = scope.#enterObject(entry, limits);
        size += snapshot.length;
        scope = next;
      } else if (typeof entry === "string" || entry === null) {
        scope = scope.#enterUrl(entry, limits);
      }
      if (++size > limits.contextSize) throw exceeded(limits, "contextSize");
      scope.#checkLayers(limits);
    }
    return scope;
  }

  /** This scope as the start of one that nested nodes leave again, as a type's context is. */
  confined(): Scope {
    this.#confined ??= this.#derive({}, this.nested);
    return this.#confined;
  }

  #derive(source: Members, nested: Scope | undefined = this.nested === this ? undefined : this.nested): Scope {
    const scope = new Scope(this.cache, new Context(this.context, source));
    scope.nested = nested ?? scope;
    return scope;
  }

  #checkLayers(limits: Limits): void {
    if (this.context.layers > limits.depth * LAYERS_FOR_EACH_LEVEL) throw exceeded(limits, "contextSize");
  }

  #enterUrl(url: string | null, limits: Limits): Scope {
    // Comparing a URL is quicker than hashing it, and most scopes only ever lead to one.
    if (url === this.#lastUrl && this.#lastScope !== undefined) return this.#lastScope;
    let scope = this.#byUrl.get(url);
    if (scope === undefined) {
      scope = url === null ? this.#reset() : this.#load(url, limits, []);
      this.#byUrl.set(url, scope);
      this.cache.spend(url);
    }
    this.#lastUrl = url;
    this.#lastScope = scope;
    return scope;
  }

  #reset(): Scope {
    const scope = new Scope(this.cache, new Context());
    scope.context.lenient = false;
    if (this.nested !== this) scope.nested = this.nested;
    return scope;
  }

  /** A document that the application or fedloom supplies is used as it is: it needs no copy and no size check. */
  #load(url: string, limits: Limits, loads: string[]): Scope {
    this.#checkLayers(limits);
    if (loads.push(url) > MOST_LOADS) throw new FedloomError("invalid-context", `The context ${loads[0]} has no end.`);
    const json = this.cache.dictionary.context(checkLength(url));
    if (json !== undefined) return this.#layAll(json, limits, loads);
    const scope = this.#derive({});
    const unloaded = new Set(this.context.unloaded).add(url);
    if (unloaded.size > MOST_UNLOADED) {
      throw new FedloomError("context-too-large", `More than ${MOST_UNLOADED} unknown contexts are in force at once.`);
    }
    scope.context.unloaded = Object.freeze([...unloaded]);
    return scope;
  }

  #layAll(json: unknown, limits: Limits, loads: string[]): Scope {
    return toArray(json).reduce<Scope>((scope, entry) => {
      if (isObject(entry)) return scope.#lay(entry, limits, loads);
      if (typeof entry === "string") return scope.#load(entry, limits, loads);
      return entry === null ? scope.#enterUrl(null, limits) : scope;
    }, this);
  }

  #lay(source: Members, limits: Limits, loads: string[]): Scope {
    this.#checkLayers(limits);
    const start = source["@propagate"] === false ? this.confined() : this;
    const imported = source["@import"];
    return (typeof imported === "string" ? start.#load(imported, limits, loads) : start).#derive(source);
  }

  #enterObject(json: Members, limits: Limits): readonly [Snapshot, Scope] {
    const hash = fingerprint(json);
    const bucket = this.#byFingerprint.get(hash) ?? [];
    for (const entry of bucket) if (matches(json, entry[0])) return entry;

    const snapshot = takeSnapshot(json, limits);
    // The caller may change its decoded JSON later.
    const text = JSON.stringify(json);
    const entry = [snapshot, this.#lay(JSON.parse(text), limits, [])] as const;
    this.#byFingerprint.set(hash, [entry, ...bucket.slice(0, BUCKET_SIZE - 1)]);
    this.cache.spend(text, snapshot.length * 60);
    return entry;
  }
}

/** The names that stand for each keyword that decides what an object is. */
interface Keywords {
  readonly type: readonly string[];
  readonly value: readonly string[];
  readonly list: readonly string[];
  readonly set: readonly string[];
  /** Those of `value`, `list` and `set`: an object with one of them is no node. */
  readonly wrappers: readonly string[];
  /** Whether `type` is the only alias among them. */
  readonly areUsual: boolean;
}
