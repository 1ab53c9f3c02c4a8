import { brief } from "../brief.js";
import type { Limits } from "../limits.js";
import { walkRaw } from "../raw-names.js";
import { sizeOf, type Term } from "../term.js";
import { identityOf, type Json, type Members, own, put, toArray, type Unread } from "../value.js";
import type { KeyRule } from "./key-rule.js";
import type { NodeRules } from "./node-rules.js";
import { copyRaw, isPortable, type RawName, rawNameIn } from "./raw.js";
import type { Scope } from "./scope.js";

type Leftovers = [position: number, value: Json][];

/** A value while its node is being read, with the bookkeeping that it gathers. */
export class Draft {
  readonly json: Members;
  readonly rules: NodeRules;
  readonly value: Members;
  readonly depth: number;
  readonly limits: Limits;
  /** Whether the node uses a name that an unloaded context may define. */
  undeclared: boolean;
  /** How often the document's contexts had been needed when the node began. */
  readonly #keepsBefore: number;
  #terms: Record<string, Term> | undefined;
  #leftovers: Map<string, Leftovers> | undefined;

  constructor(json: Members, rules: NodeRules, depth: number, limits: Limits) {
    this.limits = limits;
    this.json = json;
    this.rules = rules;
    // An empty literal leaves the engine more room for members than one that has some.
    this.value = {};
    this.value.$is = rules.info.brand;
    if (rules.type !== undefined) this.value.type = rules.type;
    this.depth = depth;
    this.undeclared = rules.undeclared;
    this.#keepsBefore = rules.scope.cache.keeps;
    rules.scope.cache.grow(rules.size);
  }

  /** Whether a key has values, read or not. */
  has(key: string): boolean {
    return own(this.value, key) !== undefined || this.#leftovers?.has(key) === true;
  }

  /** What `$terms` says about a key so far. */
  termAt(key: string): Term | undefined {
    return own(this.#terms ?? this.rules.terms, key);
  }

  /** Notes in `$terms` what a key means. */
  record(key: string, term: Term): void {
    this.#terms ??= brief({ ...this.rules.terms });
    put(this.#terms, key, term);
    this.rules.scope.cache.grow(sizeOf(term));
  }

  /** Notes what a name inside raw JSON means, if a writer would otherwise take it for something else. */
  recordInside(name: string, scope: Scope): RawName {
    const found = rawNameIn(scope, name);
    if (found.term.guessed) this.undeclared = true;
    if (found.recordAt !== undefined) this.record(found.recordAt, found.term);
    return found;
  }

  /** A key's JSON, for the value to carry as it is. The node keeps its contexts unless declarations can explain it. */
  copy(content: unknown, { term, scoped }: Pick<KeyRule, "term" | "scoped">): Json {
    if (typeof content !== "object" && scoped === undefined && term.coercion?.[0] !== "@") return content as Json;
    const { scope } = this.rules;
    const { cache } = scope;
    const copy = copyRaw(content, this.depth + 1, cache, this.limits);
    const check = (isExplained: boolean): unknown => isExplained || cache.keepContext();
    check(scoped === undefined && (typeof copy !== "object" || (scope.nested === scope && isPortable(term, scope))));
    const name = (text: string): Term => {
      const inner = this.recordInside(text, scope);
      check(inner.isPortable);
      return inner.term;
    };
    walkRaw(copy, term, { name, iri: (text) => check(scope.expandIri(text) === text) }, Infinity);
    return copy;
  }

  /** Keeps a value that its field cannot hold, in its place after those so far. */
  leave(rule: Pick<KeyRule, "key" | "term" | "scoped">, item: unknown): void {
    this.#leftovers ??= new Map();
    const leftovers = this.#leftovers.get(rule.key) ?? [];
    leftovers.push([toArray(this.value[rule.key]).length + leftovers.length, this.copy(item, rule)]);
    this.#leftovers.set(rule.key, leftovers);
  }

  /** Adds the bookkeeping to the value. A node that keeps its contexts makes those above it keep theirs. */
  finish(): void {
    const { value, rules } = this;
    const { cache, context } = rules.scope;
    const terms = this.#terms ?? rules.terms;
    const needsUnloaded = context.unloaded !== undefined && this.undeclared;
    if (rules.keepsContext || needsUnloaded || (context.hasSupplied && terms !== undefined)) cache.keepContext();
    const kept = cache.keeps > this.#keepsBefore ? rules.outerScope.kept : rules.kept;
    if (context.language !== undefined) value.$language = context.language;
    if (terms !== undefined) value.$terms = terms;
    if (kept !== undefined) {
      value.$scope = kept;
      cache.grow(rules.outerScope.scopedSize);
    }
    if (needsUnloaded) value.$contexts = context.unloaded;
    if (this.#leftovers !== undefined) {
      const unread = [...this.#leftovers].map(([key, values]): [string, Unread] => {
        const beside = identityOf(own(value, key));
        return [key, beside === undefined ? { values } : { values, beside }];
      });
      value.$unread = Object.fromEntries(unread);
    }
  }
}
