import { brief } from "../brief.js";
import type { Limits } from "../limits.js";
import { INSIDE, sameMeaning, sizeOf, type Term } from "../term.js";
import { identityOf, type Json, type Members, own, put, toArray, type Unread } from "../value.js";
import type { KeyRule } from "./key-rule.js";
import type { NodeRules } from "./node-rules.js";
import { copyRaw, type UsedTerms } from "./raw.js";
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
  #terms: Record<string, Term> | undefined;
  #inside: UsedTerms | undefined;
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

  record(key: string, term: Term): void {
    this.#terms ??= brief({ ...this.rules.terms });
    put(this.#terms, key, term);
    this.rules.scope.cache.grow(sizeOf(term));
  }

  /** JSON for the value to carry as it is. */
  copy(content: unknown, term: Term, scope: Scope): Json {
    if (typeof content !== "object" && term.coercion !== "@id" && term.coercion !== "@vocab") return content as Json;
    const [copy, used] = copyRaw(content, term, scope, this.rules.scope, this.depth + 1, this.limits);
    this.#recordInside(used);
    return copy;
  }

  /** Notes the names inside raw JSON that a writer would otherwise take for something else. */
  #recordInside(used: UsedTerms): void {
    const { terms } = this.rules.scope.cache.bundled;
    for (const [name, term] of used) {
      this.#inside ??= new Map();
      this.#inside.set(name, term);
      const usual = terms.get(name) ?? { name, iri: name === "id" || name === "type" ? `@${name}` : `_:${name}` };
      if (!sameMeaning(term, usual)) this.record(INSIDE + name, term);
      if (this.rules.scope.context.term(name) === undefined) this.undeclared = true;
    }
  }

  /** Keeps a value that its field cannot hold, in its place after those so far. */
  leave({ key, term }: Pick<KeyRule, "key" | "term">, item: unknown, scope: Scope = this.rules.scope): void {
    this.#leftovers ??= new Map();
    const leftovers = this.#leftovers.get(key) ?? [];
    leftovers.push([toArray(this.value[key]).length + leftovers.length, this.copy(item, term, scope)]);
    this.#leftovers.set(key, leftovers);
  }

  /** A field that came under another name cannot take its usual one if raw JSON here means something else by that. */
  #giveWayTo(inside: UsedTerms): void {
    for (const [key, term] of Object.entries(this.#terms ?? {})) {
      if (term.field && !sameMeaning(term, inside.get(term.name) ?? term))
        this.record(key, { ...term, name: `${key}_` });
    }
  }

  finish(): void {
    const { value, rules } = this;
    const { language, unloaded } = rules.scope.context;
    if (this.#inside !== undefined) this.#giveWayTo(this.#inside);
    const terms = this.#terms ?? rules.terms;
    if (language !== undefined) value.$language = language;
    if (terms !== undefined) value.$terms = terms;
    if (unloaded !== undefined && this.undeclared) value.$contexts = unloaded;
    if (this.#leftovers !== undefined) {
      const unread = [...this.#leftovers].map(([key, values]): [string, Unread] => {
        const beside = identityOf(own(value, key));
        return [key, beside === undefined ? { values } : { values, beside }];
      });
      value.$unread = Object.fromEntries(unread);
    }
  }
}
