import type { Field } from "../field.js";
import { exceeded } from "../limits.js";
import { isDateOrUrl, isObject, type Members } from "../value.js";
import type { Draft } from "./draft.js";
import type { KeyRule } from "./key-rule.js";
import { rulesForType } from "./node-rules.js";
import { HAS_KEYWORDS, hasHref, plainTypeOf, referenceIn, typeOf } from "./nodes.js";
import type { Reader } from "./reader.js";
import { checkEnumeration, MISFIT, type Read, readIri, readScalar, type Scalar } from "./scalars.js";
import type { Scope } from "./scope.js";
import {
  isWrapper,
  looksLikeLanguageMap,
  readTranslation,
  readValueObject,
  ruleForValues,
  unwrap,
  writesIris,
} from "./wrappers.js";

/** Fills one field of a value with the values of one key. What does not fit is left with the draft. */
export class FieldReader {
  readonly #reader: Reader;
  readonly #draft: Draft;
  readonly #rule: KeyRule;
  readonly #field: Field;
  /** The scope of the values. */
  readonly #scope: Scope;
  /** What the field holds, kept here because asking the value for a key that it lacks is slow. */
  #held: unknown;
  #hasSeveral = false;

  constructor(reader: Reader, draft: Draft, rule: KeyRule, scope: Scope, held: unknown) {
    this.#reader = reader;
    this.#draft = draft;
    this.#rule = rule;
    this.#field = rule.field as Field;
    this.#scope = scope;
    this.#held = held;
  }

  fill(content: unknown): void {
    const { depth } = this.#draft;
    if (Array.isArray(content) && this.#rule.coercion !== "@json") this.#addAll(content, depth + 2);
    else this.#add(content, depth + 1);
  }

  #addAll(items: readonly unknown[], depth: number): void {
    const { limits } = this.#draft;
    if (items.length > limits.listLength) throw exceeded(limits, "listLength");
    if (depth > limits.depth + 1) throw exceeded(limits, "depth");
    if (items.length > 1) this.#hasSeveral = true;
    if (items.length === 0 && this.#field.many && this.#held === undefined) this.#hold([]);
    for (const item of items) this.#add(item, depth);
  }

  #add(item: unknown, depth: number): void {
    if (item === null || item === undefined) return;
    const read = typeof item === "object" ? this.#readObject(item, depth) : this.#readScalar(item as Scalar);
    const held = this.#held;
    const { many } = this.#field;
    if (read === undefined || read === held) return;
    if (read === MISFIT || (held !== undefined && !many)) this.#draft.leave(this.#rule, item, this.#scope);
    else if (held !== undefined) (held as unknown[]).push(read);
    else this.#hold(many ? [read] : read);
  }

  #hold(content: unknown): void {
    this.#held = content;
    this.#draft.value[this.#rule.key] = content;
  }

  #readScalar(item: Scalar): Read<unknown> {
    const { term, coercion } = this.#rule;
    const read = readScalar(item, this.#rule, this.#field, this.#scope);
    return coercion === "@vocab" && read === item ? this.#draft.copy(item, term, this.#scope) : read;
  }

  #readObject(item: object, depth: number): Read<unknown> {
    const rule = this.#rule;
    const field = this.#field;
    const scope = this.#scope;
    if (rule.coercion === "@json") return this.#draft.copy(item, rule.term, scope);
    if (isObject(item) && !rule.isText) {
      const type = plainTypeOf(item, scope, false);
      if (type === undefined && isDateOrUrl(item)) return this.#readScalar(item.toJSON() ?? "");
      if (type !== HAS_KEYWORDS || !isWrapper(item, scope)) {
        return field.many || this.#held === undefined ? this.#readNode(item, type, depth) : MISFIT;
      }
    }
    if (!(this.#addSet(item, depth) || this.#addTranslations(item) || this.#addList(item, depth))) {
      return isObject(item) ? readValueObject(item, rule, scope) : MISFIT;
    }
    this.#held = this.#draft.value[rule.key];
    return undefined;
  }

  #readNode(json: Members, plainType: unknown, depth: number): Read<Members | Scalar> {
    const field = this.#field;
    const { limits } = this.#draft;
    const context = plainType === HAS_KEYWORDS ? json["@context"] : undefined;
    const scope = context === undefined ? this.#scope : this.#scope.enter(context, limits);
    const type = plainType === HAS_KEYWORDS ? typeOf(json, scope) : plainType;
    const rules = rulesForType(scope, type, limits);
    const id = type === undefined && writesIris(this.#rule) ? referenceIn(json, rules) : undefined;
    if (id !== undefined && field.takes.iri) return checkEnumeration(readIri(id, field, scope), field, scope);
    if (!field.takes.node) return MISFIT;
    const range = scope.cache.rangeOf(field);
    const isTyped = rules.info.lineage.length > 0;
    if (isTyped && range.refuses(rules.info)) return MISFIT;
    const implied = isTyped ? undefined : range.implied(hasHref(json, rules));
    return this.#reader.node(json, implied ? rules.as(implied) : rules, type, depth);
  }

  /** An array in a list is a list of its own, which no field holds. */
  #addSet(item: object, depth: number): boolean {
    const isSet = Array.isArray(item) && this.#rule.term.container !== "@list";
    const items = isSet ? item : unwrap(item, "set", this.#scope);
    if (items) this.#addAll(items, depth + 1);
    return items !== undefined;
  }

  #addTranslations(item: object): boolean {
    if (!this.#rule.isText) return false;
    const translation = readTranslation(item, this.#scope);
    const map = translation ? Object.fromEntries([translation]) : looksLikeLanguageMap(item) && item;
    if (map) this.#reader.member(this.#draft, this.#draft.rules.variant(this.#rule, "@language"), map, true);
    return map !== false;
  }

  /** A list that is the key's only value goes to the ordered field, unless another key has it or will want it. */
  #addList(item: object, depth: number): boolean {
    const draft = this.#draft;
    const items = this.#field.many && !this.#hasSeveral ? unwrap(item, "list", this.#scope) : undefined;
    const isListInList = this.#rule.term.container === "@list" && depth > draft.depth + 1;
    if (items === undefined || isListInList) return false;
    const rule = ruleForValues(draft.rules.variant(this.#rule, "@list"), items, this.#scope);
    const { key, field } = rule;
    if (field === undefined || draft.has(key) || (key !== this.#rule.key && key in draft.json)) return false;
    if (rule.record ?? draft.termAt(key)) draft.record(key, rule.record ?? field.term);
    const reader = new FieldReader(this.#reader, draft, rule, this.#scope, undefined);
    reader.#hold([]);
    reader.#addAll(items, depth + 2);
    return true;
  }
}
