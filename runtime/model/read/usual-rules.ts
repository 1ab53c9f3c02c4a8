import { sameMeaning } from "../term.js";
import type { KeyRule } from "./key-rule.js";

/** A rule that many contexts and types have in common, and its bit in their `UsualSet`. */
interface Usual {
  readonly rule: KeyRule;
  readonly index: number;
}

/** By key. Most keys mean the same everywhere, and one small table for them stays in the processor's cache. */
export type UsualRules = Map<string, Usual>;

const MOST_RULES = 256;

/** The usual rules that hold for one type in one context. */
export class UsualSet {
  readonly #keyRules: UsualRules;
  readonly #bits: Uint8Array = new Uint8Array(MOST_RULES / 8);

  constructor(keyRules: UsualRules) {
    this.#keyRules = keyRules;
  }

  get(name: string): KeyRule | undefined {
    const usual = this.#keyRules.get(name);
    return usual && (this.#bits[usual.index >> 3] as number) & (1 << (usual.index & 7)) ? usual.rule : undefined;
  }

  /** Takes a rule in, if it is the usual one for its key. */
  add(rule: KeyRule): boolean {
    const keyRules = this.#keyRules;
    const { kind, name, plain, term, field, scoped, isExact } = rule;
    const isKeyword = (kind === "id" || kind === "handled") && /^@?(?:id|type|context)$/.test(name) && !scoped;
    if (isExact || (!isKeyword && !(plain && sameMeaning(term, plain.term)))) return false;
    if (!keyRules.has(name) && keyRules.size < MOST_RULES) keyRules.set(name, { rule, index: keyRules.size });
    const usual = keyRules.get(name);
    if (usual?.rule.kind !== kind || usual.rule.field !== field) return false;
    this.#bits[usual.index >> 3] = (this.#bits[usual.index >> 3] as number) | (1 << (usual.index & 7));
    return true;
  }
}
