import { Context } from "../contexts/context.js";
import type { Dictionary } from "../dictionary.js";
import { FedloomError } from "../errors.js";
import type { Field } from "../field.js";
import { exceeded, type Limits, type Total } from "../limits.js";
import { sameMeaning } from "../term.js";
import type { KeyRule } from "./key-rule.js";
import { Range } from "./ranges.js";
import { Scope } from "./scope.js";

/** Roughly the bytes that one registry's compiled contexts may hold before they are all dropped. */
const BUDGET = 12_000_000;
const ENTRY_BYTES = 400;
/** How many times the limit on bytes a document may grow by, once its IRIs are spelt out. */
const GROWTH = 4;
const BASE_ALLOWANCE = 100_000;

/** The compiled contexts of one registry. */
export class ScopeCache {
  readonly dictionary: Dictionary;
  /** What a bundled name means to every writer. */
  readonly bundled: Dictionary;
  /** How often something was read that can be written only under the document's own contexts. */
  keeps = 0;
  readonly #shared: Map<string, KeyRule> = new Map();
  readonly #ranges: WeakMap<Field, Range> = new WeakMap();
  #root: Scope | undefined;
  #bytes = 0;
  #allowance = 0;
  #totals: Record<Total, number> = { keys: 0, nodes: 0, types: 0, contexts: 0 };

  constructor(dictionary: Dictionary, bundled: Dictionary) {
    this.dictionary = dictionary;
    this.bundled = bundled;
  }

  /** Begins a document, and gives the scope in which no context is in force. */
  begin(limits: Limits): Scope {
    this.keeps = 0;
    this.#allowance = limits.bytes * GROWTH + BASE_ALLOWANCE;
    this.#totals = { keys: 0, nodes: 0, types: 0, contexts: 0 };
    if (this.#root === undefined || this.#bytes > BUDGET) {
      this.#root = new Scope(this, new Context(), []);
      this.#bytes = 0;
    }
    return this.#root;
  }

  /** Makes the node being read keep its contexts. */
  keepContext(): void {
    this.keeps++;
  }

  /** One object for a key that has its usual meaning, as most have everywhere: so few stay in the processor's cache. */
  share(rule: KeyRule): KeyRule {
    const { name, term, plain } = rule;
    const isUsualId = name === "id" && term.iri === "@id" && !rule.isExact;
    if (!(plain ? sameMeaning(term, plain.term) : isUsualId || (name === "type" && rule.kind === "handled")))
      return rule;
    const shared = this.#shared.get(name) ?? rule;
    this.#shared.set(name, shared);
    return shared.field === rule.field && shared.kind === rule.kind ? shared : rule;
  }

  rangeOf(field: Field): Range {
    let range = this.#ranges.get(field);
    if (range === undefined) {
      range = new Range(field, this.dictionary);
      this.#ranges.set(field, range);
    }
    return range;
  }

  /** Counts more keys, nodes, types or contexts of the document being read. */
  count(total: Total, amount: number, limits: Limits): void {
    this.#totals[total] += amount;
    if (this.#totals[total] > (limits[total] ?? Infinity)) throw exceeded(limits, total);
  }

  /** Accounts for the characters that contexts add to the document being read. */
  grow(characters: number): void {
    this.#allowance -= characters;
    if (this.#allowance < 0)
      throw new FedloomError("too-large", "The document is too large once its IRIs are in full.");
  }

  /** Accounts for one more remembered entry. */
  spend(text: unknown, bytes: number = ENTRY_BYTES): void {
    this.#bytes += bytes + (typeof text === "string" ? 2 * text.length : 0);
  }
}
