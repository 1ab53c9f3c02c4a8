import type { Field } from "../field.js";
import { exceeded } from "../limits.js";
import { isDateOrUrl, isObject, type Json, type Members, put } from "../value.js";
import type { Draft } from "./draft.js";
import type { KeyRule } from "./key-rule.js";
import { rulesForType } from "./node-rules.js";
import { HAS_KEYWORDS, hasHref, plainTypeOf, referenceIn, typeOf } from "./nodes.js";
import { copyRaw } from "./raw.js";
import type { Reader } from "./reader.js";
import { checkEnumeration, MISFIT, type Read, readIri, readScalar, type Scalar } from "./scalars.js";
import type { Scope } from "./scope.js";
import {
  isWrapper,
  looksLikeLanguageMap,
  readTaggedText,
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
  /** What the field holds, kept here because asking the value for a key that it lacks is slow. */
  #held: unknown;
  #hasSeveral = false;
  /** For an exact key, the JSON that each mended value was read from. */
  #sent: Record<string, Json> | undefined;

  constructor(reader: Reader, draft: Draft, rule: KeyRule, held: unknown) {
    this.#reader = reader;
    this.#draft = draft;
    this.#rule = rule;
    this.#field = rule.field as Field;
    this.#held = held;
  }

  fill(content: unknown): void {
    const draft = this.#draft;
    const rule = this.#rule;
    const { cache } = draft.rules.scope;
    const keepsBefore = cache.keeps;
    // A key's own context that is `null` or a URL may even change what its strings are.
    if (rule.scoped !== undefined && !isObject(rule.scoped)) cache.keepContext();
    if (rule.coercion === "@json") this.#addLiteral(content);
    else if (Array.isArray(content)) this.#addAll(content, draft.depth + 2);
    else this.#add(content, draft.depth + 1);
    // What is written under the key's own context must stay under that key.
    const needsItsKey = rule.scoped !== undefined && cache.keeps > keepsBefore && !rule.isExact;
    if (needsItsKey) draft.record(rule.key, { ...(draft.termAt(rule.key) ?? this.#field.term), name: rule.name });
    if (rule.isExact) this.#keepForm(Array.isArray(content) ? "array" : "bare");
  }

  /** Notes how an exact key's values were sent, where they would be written otherwise. */
  #keepForm(form: "array" | "bare"): void {
    const term = this.#draft.termAt(this.#rule.key) ?? this.#field.term;
    // A list that came in a wrapper is written under a term of its own.
    const isLone = this.#field.many && !this.#hasSeveral && term.container === this.#rule.term.container;
    const field = isLone ? form : (term.field ?? form);
    const sent = this.#sent;
    if (sent || field !== term.field) this.#draft.record(this.#rule.key, { ...term, field, ...(sent && { sent }) });
  }

  #addLiteral(json: unknown): void {
    const copy = this.#draft.copy(json, this.#rule);
    if (json === null || this.#held !== undefined) this.#draft.leave(this.#rule, json);
    else this.#hold(this.#field.many ? [copy] : copy);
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
    const draft = this.#draft;
    const rule = this.#rule;
    const scope = draft.rules.scope.forValue(item, rule.scoped, draft.limits);
    const read =
      typeof item === "object" ? this.#readObject(item, scope, depth) : this.#readScalar(item as Scalar, scope);
    const held = this.#held;
    const { many } = this.#field;
    if (read === undefined || read === held) return;
    if (read === MISFIT || (held !== undefined && !many)) {
      draft.leave(rule, item);
      return;
    }
    if (held !== undefined) (held as unknown[]).push(read);
    else this.#hold(many ? [read] : read);
    if (rule.isExact && read !== item && typeof read !== "object") {
      this.#sent ??= {};
      put(this.#sent, String(read), copyRaw(item, depth, scope.cache, draft.limits));
    }
  }

  #hold(content: unknown): void {
    this.#held = content;
    this.#draft.value[this.#rule.key] = content;
  }

  #readScalar(item: Scalar, scope: Scope): Read<unknown> {
    const rule = this.#rule;
    const read = readScalar(item, rule, this.#field, scope);
    if (rule.coercion === "@vocab" && read === item && typeof item === "string") {
      // The contexts of a foreign document are kept, and explain the names that they define.
      if (!scope.isForeign || !scope.context.term(item)) this.#draft.recordInside(item, scope);
    }
    return read === undefined && rule.isExact ? MISFIT : read;
  }

  #readObject(item: object, scope: Scope, depth: number): Read<unknown> {
    const rule = this.#rule;
    const field = this.#field;
    if (isObject(item) && !rule.isText) {
      const type = plainTypeOf(item, scope, false);
      if (type === undefined && isDateOrUrl(item)) return this.#readScalar(item.toJSON() ?? "", scope);
      if (type === undefined && this.#staysUnderType()) return MISFIT;
      if (type !== HAS_KEYWORDS || !isWrapper(item, scope)) {
        return field.many || this.#held === undefined ? this.#readNode(item, type, scope, depth) : MISFIT;
      }
    }
    if (this.#addSet(item, scope, depth) || this.#addInOtherContainer(item, scope, depth)) {
      this.#held = this.#draft.value[rule.key];
      return undefined;
    }
    if (!isObject(item)) return MISFIT;
    return (field.takes.taggedText && readTaggedText(item, scope)) || readValueObject(item, rule, scope);
  }

  /** A value object or a reference stays under the context of its parent's type, whose base or aliases may be its own. */
  #staysUnderType(): boolean {
    const { scope } = this.#draft.rules;
    return scope.nested !== scope && (scope.context.base !== scope.nested.context.base || !scope.keywords.areUsual);
  }

  #readNode(json: Members, plainType: unknown, place: Scope, depth: number): Read<Members | Scalar> {
    const field = this.#field;
    const { limits } = this.#draft;
    const context = plainType === HAS_KEYWORDS ? json["@context"] : undefined;
    const scope = context === undefined ? place : place.enter(context, limits);
    const type = plainType === HAS_KEYWORDS ? typeOf(json, scope) : plainType;
    const rules = rulesForType(scope, type, limits);
    const mayBeString = type === undefined && writesIris(this.#rule) && scope.context.base === place.context.base;
    const id = mayBeString ? referenceIn(json, rules) : undefined;
    if (id !== undefined && field.takes.iri) return checkEnumeration(readIri(id, field, scope), field, scope);
    if (!field.takes.node) return MISFIT;
    const range = scope.cache.rangeOf(field);
    const isTyped = rules.info.lineage.length > 0;
    if (isTyped && range.refuses(rules.info)) return MISFIT;
    const implied = isTyped ? undefined : range.implied(hasHref(json, rules));
    return this.#reader.node(json, implied ? rules.as(implied) : rules, type, depth);
  }

  /** An array in a list is a list of its own, which no field holds. */
  #addSet(item: object, scope: Scope, depth: number): boolean {
    const isSet = Array.isArray(item) && this.#rule.term.container !== "@list";
    const items = isSet ? item : unwrap(item, "set", scope);
    if (items) this.#addAll(items, depth + 1);
    return items !== undefined;
  }

  /** Translations and lists are written under a term of their own, which must not replace a guess or a scope. */
  #addInOtherContainer(item: object, scope: Scope, depth: number): boolean {
    const { term, scoped } = this.#rule;
    const mayChange = term.container === undefined && !term.guessed && scoped === undefined;
    return (
      (mayChange || term.container === "@list") &&
      (this.#addTranslations(item, scope) || this.#addList(item, scope, depth))
    );
  }

  #addTranslations(item: object, scope: Scope): boolean {
    const rule = this.#rule;
    if (!rule.isText) return false;
    const translation = readTranslation(item, scope);
    const map = translation ? Object.fromEntries([translation]) : !rule.isExact && looksLikeLanguageMap(item) && item;
    if (map) this.#reader.member(this.#draft, this.#draft.rules.variant(rule, "@language"), map, true);
    return map !== false;
  }

  /** A list that is the key's only value goes to the ordered field, unless another key has it or will want it. */
  #addList(item: object, scope: Scope, depth: number): boolean {
    const draft = this.#draft;
    const items = this.#field.many && !this.#hasSeveral ? unwrap(item, "list", scope) : undefined;
    const isListInList = this.#rule.term.container === "@list" && depth > draft.depth + 1;
    if (items === undefined || isListInList) return false;
    const rule = ruleForValues(draft.rules.variant(this.#rule, "@list"), items, scope);
    const { key, field } = rule;
    if (field === undefined || draft.has(key) || (key !== this.#rule.key && key in draft.json)) return false;
    if (rule.record ?? draft.termAt(key)) draft.record(key, rule.record ?? field.term);
    const reader = new FieldReader(this.#reader, draft, rule, undefined);
    reader.#hold([]);
    reader.#addAll(items, depth + 2);
    if (rule.isExact) reader.#keepForm("array");
    return true;
  }
}
