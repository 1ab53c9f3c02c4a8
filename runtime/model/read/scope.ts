import type { Context } from "../contexts/context.js";
import { checkLayers, layContext } from "../contexts/lay.js";
import { fingerprint, matches, type Snapshot, takeSnapshot } from "../contexts/snapshot.js";
import { type KeptScope, keptScope } from "../kept-scope.js";
import { exceeded, type Limits } from "../limits.js";
import { isAbsoluteIri, type Term } from "../term.js";
import { isObject, type Json, type Members, toArray } from "../value.js";
import { type Keywords, keywordsOf } from "./keywords.js";
import type { NodeRules } from "./node-rules.js";
import type { RawName } from "./raw.js";
import type { ScopeCache } from "./scope-cache.js";

/** ForgeFed's types with names that other servers use too, undeclared, as BookWyrm does `Review`. */
const FORGEFED_WORDS: RegExp =
  /^https:\/\/forgefed\.org\/ns#(?:Approval|Enum|Field|Review|Roadmap|Role|Suggestion|Workflow)$/;

const SCOPE_BYTES = 3_000;
/** What each new scope counts for in a document's growth, since a few bytes can call for many. */
const SCOPE_GROWTH = 300;
/** The most contexts that one look-up compares, however many share a fingerprint. */
const BUCKET_SIZE = 8;

/** The JSON-LD terms in force at a node, with everything that has been worked out under them. */
export class Scope {
  readonly cache: ScopeCache;
  readonly context: Context;
  /** The entries of `@context` that led here. Laying them again, in order, gives the same terms. */
  readonly contexts: readonly Json[];
  /** By the value of `type`. */
  readonly rulesByType: Map<unknown, NodeRules> = new Map();
  readonly rawNames: Map<string, RawName> = new Map();
  /** The scope of nested nodes, which is this one unless a context that does not propagate was laid. */
  nested: Scope = this;
  /** Whether the document is not Activity Streams. Nothing in it is respelt or mended when it is written. */
  isForeign = false;
  /** The characters in the terms' own contexts among `contexts`. A node that moves away from its key repeats them. */
  scopedSize = 0;

  readonly #byUrl: Map<unknown, Scope> = new Map();
  readonly #byFingerprint: Map<number, (readonly [Snapshot, Scope])[]> = new Map();
  readonly #byIdentity: WeakMap<Members, Scope> = new WeakMap();
  /** What the last entry says under `@propagate`. */
  #propagates: unknown;
  #lastUrl: unknown;
  #lastScope: Scope | undefined;
  #confined: Scope | undefined;
  #foreign: Scope | undefined;
  #keywords: Keywords | undefined;
  #kept: KeptScope | undefined;

  constructor(cache: ScopeCache, context: Context, contexts: readonly Json[]) {
    this.cache = cache;
    this.context = context;
    this.contexts = contexts;
    cache.spend(undefined, SCOPE_BYTES);
    cache.grow(SCOPE_GROWTH);
  }

  get keywords(): Keywords {
    this.#keywords ??= keywordsOf(this.context);
    return this.#keywords;
  }

  /** What a value carries, to be written under this scope again. */
  get kept(): KeptScope {
    this.#kept ??= keptScope(this.contexts, this.cache.dictionary.documents);
    return this.#kept;
  }

  /** Whether a name that the context is silent on must stay undeclared when written, whatever it is taken for. */
  get keepsGuesses(): boolean {
    return this.isForeign || this.context.unloaded !== undefined;
  }

  /** What a name means here: what the context says, else the known term, else nothing in particular. */
  termOf(name: string, preferred?: Term): Term {
    const { context } = this;
    const declared = context.term(name);
    if (declared) return declared;
    const known = name === "id" || name === "type" ? { name, iri: `@${name}` } : preferred;
    const guess = (context.lenient && (known ?? this.#knownTerm(name))) || context.undeclared(name);
    return this.keepsGuesses ? { ...guess, guessed: true } : guess;
  }

  /** The term that a known vocabulary has for a name. A plain word is ForgeFed's only under ForgeFed's context. */
  #knownTerm(name: string): Term | undefined {
    const term = this.cache.dictionary.terms.get(name);
    return FORGEFED_WORDS.test(term?.iri ?? "") && !this.context.term("forge") ? undefined : term;
  }

  /** An IRI in full. It stays as written unless a prefix or `@base` applies. */
  expandIri(text: string): string {
    if (text.startsWith("https://")) return text;
    const iri = this.context.expandIri(text);
    this.cache.grow(iri.length - text.length);
    if (this.context.base !== undefined && !isAbsoluteIri(iri)) this.cache.keepContext();
    return iri;
  }

  /** The scope under a node's own `@context`. */
  enter(json: unknown, limits: Limits): Scope {
    const entries = toArray(json ?? [null]);
    this.cache.count("contexts", entries.length, limits);
    let size = 0;
    return this.#enterAll(entries, true, (scope, entry) => {
      const [snapshot, next] = isObject(entry) ? scope.#enterObject(entry, limits) : [];
      size += 1 + (snapshot?.length ?? 0);
      if (size > limits.contextSize) throw exceeded(limits, "contextSize");
      checkLayers(scope.context, limits);
      return next ?? scope.#enterUrl(entry, limits);
    });
  }

  /** The scope under a context that nobody will change and that needs no size check, such as a term's own. */
  enterScoped(json: unknown, limits: Limits, propagates = true): Scope {
    return this.#enterAll(toArray(json ?? [null]), propagates, (scope, entry) => {
      if (!isObject(entry)) return scope.#enterUrl(entry, limits);
      let next = scope.#byIdentity.get(entry);
      if (next === undefined) {
        next = scope.#lay(entry, limits);
        next.scopedSize += JSON.stringify(entry).length;
        this.cache.grow(next.scopedSize);
        scope.#byIdentity.set(entry, next);
      }
      return next;
    });
  }

  /** The scope of the members of a node with these types, whose own contexts apply in the order of their names. */
  underTypes(names: readonly string[], limits: Limits): Scope {
    return names.toSorted().reduce<Scope>((scope, name) => {
      const scoped = this.context.definition(name)?.scoped;
      return scoped === undefined ? scope : scope.enterScoped(scoped, limits, false);
    }, this);
  }

  /** The scope of one value of a key, given its term's own context. A node leaves the context of its parent's type. */
  forValue(value: unknown, scoped: unknown, limits: Limits): Scope {
    const start = typeof value === "object" ? this.nested : this;
    return scoped === undefined ? start : start.enterScoped(scoped, limits);
  }

  /** This scope at the root of a document that is not Activity Streams. */
  asForeign(): Scope {
    if (this.#foreign === undefined) {
      this.#foreign = this.#derive(this.context, this.contexts);
      this.#foreign.isForeign = true;
      if (this.nested !== this) this.#foreign.nested = this.nested.asForeign();
    }
    return this.#foreign;
  }

  /** The first entry decides whether nested nodes stay under them all, and `propagates` holds where it is silent. */
  #enterAll(entries: readonly unknown[], propagates: boolean, step: (scope: Scope, entry: unknown) => Scope): Scope {
    let scope: Scope = this;
    for (const entry of entries) {
      const next = step(scope, entry);
      scope = scope !== this || (next.#propagates ?? propagates) ? next : step(this.#confine(), entry);
    }
    return scope;
  }

  /** This scope as the start of one that nested nodes leave again. */
  #confine(): Scope {
    this.#confined ??= Object.assign(this.#derive(this.context, this.contexts), { nested: this.nested });
    return this.#confined;
  }

  #derive(context: Context, contexts: readonly Json[]): Scope {
    const scope = new Scope(this.cache, context, contexts);
    scope.isForeign = this.isForeign;
    scope.scopedSize = this.scopedSize;
    if (this.nested !== this) scope.nested = this.nested;
    return scope;
  }

  #lay(entry: unknown, limits: Limits): Scope {
    const { dictionary } = this.cache;
    const context = layContext(this.context, entry, dictionary, limits);
    if (context === this.context) return this;
    const scope = this.#derive(context, entry === null ? [null] : [...this.contexts, entry as Json]);
    const [first] = toArray(typeof entry === "string" ? dictionary.context(entry) : entry);
    scope.#propagates = isObject(first) ? first["@propagate"] : undefined;
    return scope;
  }

  #enterUrl(url: unknown, limits: Limits): Scope {
    // Comparing a URL is quicker than hashing it, and most scopes only ever lead to one.
    if (url === this.#lastUrl && this.#lastScope !== undefined) return this.#lastScope;
    if (typeof url !== "string" && url !== null) return this;
    let scope = this.#byUrl.get(url);
    if (scope === undefined) {
      scope = this.#lay(url, limits);
      this.#byUrl.set(url, scope);
      this.cache.spend(url);
    }
    this.#lastUrl = url;
    this.#lastScope = scope;
    return scope;
  }

  #enterObject(json: Members, limits: Limits): readonly [Snapshot, Scope] {
    const hash = fingerprint(json);
    const bucket = this.#byFingerprint.get(hash) ?? [];
    for (const entry of bucket) if (matches(json, entry[0])) return entry;

    const snapshot = takeSnapshot(json, limits);
    // The caller may change its decoded JSON later, and the copy is frozen because values and their output share it.
    const text = JSON.stringify(json);
    const copy = JSON.parse(text, (_key, value) => Object.freeze(value));
    const entry = [snapshot, this.#lay(copy, limits)] as const;
    this.#byFingerprint.set(hash, [entry, ...bucket.slice(0, BUCKET_SIZE - 1)]);
    this.cache.spend(text, snapshot.length * 60);
    return entry;
  }
}
