import type { Field } from "../field.js";
import { exceeded } from "../limits.js";
import { isDateOrUrl, isObject, type Members } from "../value.js";
import type { Draft } from "./draft.js";
import { HAS_KEYWORDS, hasHref, plainTypeOf, referenceIn, typeOf } from "./nodes.js";
import type { Plan } from "./plan.js";
import type { Reader } from "./reader.js";
import { readingOf } from "./reading.js";
import { checkEnumeration, MISFIT, type Read, readIri, readScalar, type Scalar } from "./scalars.js";
import type { Scope } from "./scope.js";
import {
  isWrapper,
  looksLikeLanguageMap,
  planFor,
  readTranslation,
  readValueObject,
  unwrap,
  writesIris,
} from "./wrappers.js";

/** Fills one field of a value with the values of one key. What does not fit is left with the draft. */
export class Slot {
  readonly #reader: Reader;
  readonly #draft: Draft;
  readonly #plan: Plan;
  readonly #field: Field;
  /** The scope of the values. */
  readonly #scope: Scope;
  /** What the field holds, kept here because asking the value for a key that it lacks is slow. */
  #held: unknown;
  #hasSeveral = false;

  constructor(reader: Reader, draft: Draft, plan: Plan, scope: Scope, held: unknown) {
    this.#reader = reader;
    this.#draft = draft;
    this.#plan = plan;
    this.#field = plan.field as Field;
    this.#scope = scope;
    this.#held = held;
  }

  fill(content: unknown): void {
    const { depth } = this.#draft;
    if (Array.isArray(content) && this.#plan.coercion !== "@json") this.#addAll(content, depth + 2);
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
    if (read === MISFIT || (held !== undefined && !many)) this.#draft.leave(this.#plan, item, this.#scope);
    else if (held !== undefined) (held as unknown[]).push(read);
    else this.#hold(many ? [read] : read);
  }

  #hold(content: unknown): void {
    this.#held = content;
    this.#draft.value[this.#plan.key] = content;
  }

  #readScalar(item: Scalar): Read<unknown> {
    const { term, coercion } = this.#plan;
    const read = readScalar(item, this.#plan, this.#field, this.#scope);
    return coercion === "@vocab" && read === item ? this.#draft.copy(item, term, this.#scope) : read;
  }

  #readObject(item: object, depth: number): Read<unknown> {
    const plan = this.#plan;
    const field = this.#field;
    const scope = this.#scope;
    if (plan.coercion === "@json") return this.#draft.copy(item, plan.term, scope);
    if (isObject(item) && !plan.isText) {
      const type = plainTypeOf(item, scope, false);
      if (type === undefined && isDateOrUrl(item)) return this.#readScalar(item.toJSON() ?? "");
      if (type !== HAS_KEYWORDS || !isWrapper(item, scope)) {
        return field.many || this.#held === undefined ? this.#readNode(item, type, depth) : MISFIT;
      }
    }
    if (!(this.#addSet(item, depth) || this.#addTranslations(item) || this.#addList(item, depth))) {
      return isObject(item) ? readValueObject(item, plan, scope) : MISFIT;
    }
    this.#held = this.#draft.value[plan.key];
    return undefined;
  }

  #readNode(json: Members, plainType: unknown, depth: number): Read<Members | Scalar> {
    const field = this.#field;
    const { limits } = this.#draft;
    const context = plainType === HAS_KEYWORDS ? json["@context"] : undefined;
    const scope = context === undefined ? this.#scope : this.#scope.enter(context, limits);
    const type = plainType === HAS_KEYWORDS ? typeOf(json, scope) : plainType;
    const reading = readingOf(scope, type, limits);
    const id = type === undefined && writesIris(this.#plan) ? referenceIn(json, reading) : undefined;
    if (id !== undefined && field.takes.iri) return checkEnumeration(readIri(id, field, scope), field, scope);
    if (!field.takes.node) return MISFIT;
    const range = scope.cache.rangeOf(field);
    const isTyped = reading.shape.lineage.length > 0;
    if (isTyped && range.refuses(reading.shape)) return MISFIT;
    const implied = isTyped ? undefined : range.implied(hasHref(json, reading));
    return this.#reader.node(json, implied ? reading.as(implied) : reading, type, depth);
  }

  /** An array in a list is a list of its own, which no field holds. */
  #addSet(item: object, depth: number): boolean {
    const isSet = Array.isArray(item) && this.#plan.term.container !== "@list";
    const items = isSet ? item : unwrap(item, "set", this.#scope);
    if (items) this.#addAll(items, depth + 1);
    return items !== undefined;
  }

  #addTranslations(item: object): boolean {
    if (!this.#plan.isText) return false;
    const translation = readTranslation(item, this.#scope);
    const map = translation ? Object.fromEntries([translation]) : looksLikeLanguageMap(item) && item;
    if (map) this.#reader.member(this.#draft, this.#draft.reading.variant(this.#plan, "@language"), map, true);
    return map !== false;
  }

  /** A list that is the key's only value goes to the ordered field, unless another key has it or will want it. */
  #addList(item: object, depth: number): boolean {
    const draft = this.#draft;
    const items = this.#field.many && !this.#hasSeveral ? unwrap(item, "list", this.#scope) : undefined;
    const isListInList = this.#plan.term.container === "@list" && depth > draft.depth + 1;
    if (items === undefined || isListInList) return false;
    const plan = planFor(draft.reading.variant(this.#plan, "@list"), items, this.#scope);
    const { key, field } = plan;
    if (field === undefined || draft.has(key) || (key !== this.#plan.key && key in draft.json)) return false;
    if (plan.record ?? draft.termAt(key)) draft.record(key, plan.record ?? field.term);
    const slot = new Slot(this.#reader, draft, plan, this.#scope, undefined);
    slot.#hold([]);
    slot.#addAll(items, depth + 2);
    return true;
  }
}
