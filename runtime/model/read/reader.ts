import { FedloomError } from "../errors.js";
import type { Field } from "../field.js";
import { exceeded, type Limits } from "../limits.js";
import { sameMeaning, type Term } from "../term.js";
import { isObject, type Json, type Members, own, put, toArray } from "../value.js";
import { Draft } from "./draft.js";
import { HAS_KEYWORDS, hasHref, plainTypeOf, referenceIn, typeOf } from "./nodes.js";
import { copyRaw } from "./raw.js";
import { type Plan, type Reading, readingOf } from "./reading.js";
import { checkEnumeration, MISFIT, type Read, readIri, readScalar, type Scalar } from "./scalars.js";
import type { Scope, ScopeCache } from "./scope.js";
import { addTranslations } from "./translations.js";
import {
  hasScalar,
  isWrapper,
  looksLikeLanguageMap,
  readTranslation,
  readValueObject,
  unwrap,
  writesIris,
} from "./wrappers.js";

export interface ReaderOptions {
  readonly limits: Limits;
  /** Keeps `@graph`, `@included` and `@reverse` as raw members instead of refusing them. */
  readonly keepForms?: boolean;
  /** Sees each node once it is read. */
  readonly observe?: (json: Members, value: Members, reading: Reading) => void;
}

const TYPE: Term = { name: "type", iri: "@type" };

/** Turns decoded JSON into a value in one pass. */
export class Reader {
  readonly #options: ReaderOptions;
  readonly #limits: Limits;

  constructor(options: ReaderOptions) {
    this.#options = options;
    this.#limits = options.limits;
  }

  document(json: Members, cache: ScopeCache): Members {
    const scope = cache.enter(json["@context"], this.#limits);
    const plain = plainTypeOf(json, scope, true);
    const type = plain === HAS_KEYWORDS ? typeOf(json, scope) : plain;
    return this.#node(json, readingOf(scope, type, this.#limits), type, 1);
  }

  #node(json: Members, reading: Reading, type: unknown, depth: number): Members {
    if (depth > this.#limits.depth) throw exceeded(this.#limits, "depth");
    const draft = new Draft(json, reading, depth);
    let postponed: Plan[] | undefined;
    if (reading.type !== undefined) draft.value.type = reading.type;
    for (const name in json) {
      const plan = reading.plans.get(name) ?? reading.plan(name);
      if (plan.kind === "handled") continue;
      const content = json[name];
      const { plain } = plan;
      if (plain !== undefined && typeof content !== "object" && content !== undefined) {
        const read = readScalar(content as Scalar, plan, plain, reading.scope);
        if (read !== MISFIT && read !== undefined) {
          draft.value[name] = plain.many ? [read] : read;
          continue;
        }
      }
      // Members that cannot meet another in the same field go first, and need not look.
      if (plan.direct && !(plan.field?.definition.text && (typeof content === "object" || plan.field.isMap))) {
        this.#member(draft, plan, content, false);
      } else if (postponed) postponed.push(plan);
      else postponed = [plan];
    }
    if (postponed) for (const plan of postponed) this.#member(draft, plan, json[plan.name], true);
    if (typeof type !== "string" && type !== undefined) {
      for (const item of toArray(type)) {
        if (typeof item !== "string" && item !== null) this.#leave(draft, "type", item, TYPE, reading.scope);
      }
    }
    const value = draft.finish();
    this.#options.observe?.(json, value, reading);
    return value;
  }

  #member(draft: Draft, usual: Plan, content: unknown, mayMeet: boolean): void {
    if (content === undefined) return;
    const plan = usual.verbatim && hasScalar(content, draft.reading.scope) ? usual.verbatim : usual;
    const { field } = plan;
    if (plan.undeclared) draft.undeclared = true;
    if (field !== undefined) {
      if (content === null) return;
      if (mayMeet && !isFreeFor(draft, plan, field)) this.#raw(draft, draft.reading.displaced(plan), content, true);
      else if (field.isMap && isObject(content)) this.#translations(draft, plan, content);
      else if (field.isMap) this.#member(draft, draft.reading.variant(plan, undefined), content, true);
      else this.#values(draft, plan, field, content, mayMeet);
    } else if (plan.kind === "id") {
      if (content === null || content === "") return;
      const { scope } = draft.reading;
      if (typeof content === "string" && !(mayMeet && draft.value.id))
        draft.value.id = scope.context.expandIri(content);
      else if (content !== draft.value.id) this.#leave(draft, "id", content, plan.term, scope);
    } else if (plan.kind === "raw" || this.#options.keepForms) {
      this.#raw(draft, plan, content, mayMeet);
    } else {
      const form = plan.term.reverse ? "@reverse" : plan.term.iri;
      throw new FedloomError("unsupported-form", `The document uses ${form}. Read it with fedloom/jsonld.`);
    }
  }

  #values(draft: Draft, plan: Plan, field: Field, content: unknown, mayMeet: boolean): void {
    const scope = this.#scopeOfValues(draft.reading, plan, content);
    const { key, record, term } = plan;
    if (record !== undefined) draft.record(key, record);
    const held = mayMeet ? draft.value[key] : undefined;
    if (!Array.isArray(content) || term.coercion === "@json") {
      this.#value(draft, plan, field, content, held, scope, draft.depth + 1, true);
    } else if (content.length === 0) {
      if (field.many && held === undefined) draft.value[key] = [];
    } else this.#items(draft, plan, field, content, held, scope, draft.depth + 2, content.length === 1);
  }

  #items(
    draft: Draft,
    plan: Plan,
    field: Field,
    items: readonly unknown[],
    before: unknown,
    scope: Scope,
    depth: number,
    alone: boolean,
  ): unknown {
    if (items.length > this.#limits.listLength) throw exceeded(this.#limits, "listLength");
    let held = before;
    for (const item of items) held = this.#value(draft, plan, field, item, held, scope, depth, alone);
    return held;
  }

  /** Adds one value to a field that holds `held`, and returns what it holds then. */
  #value(
    draft: Draft,
    plan: Plan,
    field: Field,
    item: unknown,
    held: unknown,
    scope: Scope,
    depth: number,
    alone: boolean,
  ): unknown {
    if (item === null || item === undefined) return held;
    const { key, term } = plan;
    let read: Read<unknown> = MISFIT;
    if (typeof item !== "object") {
      read = readScalar(item as Scalar, plan, field, scope);
      if (term.coercion === "@vocab" && read === item) this.#copy(draft, item, term, scope);
    } else if (term.coercion === "@json") {
      read = this.#copy(draft, item, term, scope);
    } else {
      const json = item as Members;
      const type = Array.isArray(item) ? HAS_KEYWORDS : plainTypeOf(json, scope, false);
      if (field.definition.text || (type === HAS_KEYWORDS && (Array.isArray(item) || isWrapper(json, scope)))) {
        if (this.#unwrapped(draft, plan, field, item, scope, depth, alone)) return draft.value[key];
        if (isObject(item)) read = readValueObject(item, plan, scope);
      } else if (field.many || held === undefined) read = this.#nested(json, type, plan, scope, depth);
    }
    if (read === undefined) return held;
    if (read === MISFIT || (held !== undefined && !field.many)) {
      if (read !== held) this.#leave(draft, key, item, term, scope);
      return held;
    }
    if (held !== undefined) {
      (held as unknown[]).push(read);
      return held;
    }
    const content = field.many ? [read] : read;
    draft.value[key] = content;
    return content;
  }

  /** Reads a value that brings a container of its own: a set, a translation, or a list that stands alone. */
  #unwrapped(
    draft: Draft,
    plan: Plan,
    field: Field,
    item: unknown,
    scope: Scope,
    depth: number,
    alone: boolean,
  ): boolean {
    if (depth > this.#limits.depth) throw exceeded(this.#limits, "depth");
    const { reading, value } = draft;
    const set = Array.isArray(item) ? (plan.term.container === "@list" ? undefined : item) : unwrap(item, "set", scope);
    if (set) {
      if (set.length === 0 && field.many) value[plan.key] ??= [];
      this.#items(draft, plan, field, set, value[plan.key], scope, depth + 1, alone && set.length === 1);
      return true;
    }
    if (field.definition.text) {
      const translation = readTranslation(item, scope);
      const map = translation ? Object.fromEntries([translation]) : looksLikeLanguageMap(item) && item;
      if (map) this.#member(draft, reading.variant(plan, "@language"), map, true);
      return map !== false;
    }
    const list = alone && field.many ? unwrap(item, "list", scope) : undefined;
    const variant = list && reading.variant(plan, "@list");
    const ordered = variant?.verbatim && hasScalar(list, scope) ? variant.verbatim : variant;
    // A key that is still to come must find its field free.
    if (!ordered?.field || draft.has(ordered.key) || (ordered.key !== plan.key && ordered.key in draft.json)) {
      return false;
    }
    if (ordered.record ?? draft.termAt(ordered.key)) draft.record(ordered.key, ordered.record ?? ordered.field.term);
    value[ordered.key] = [];
    this.#items(draft, ordered, ordered.field, list ?? [], value[ordered.key], scope, depth + 2, false);
    return true;
  }

  #translations(draft: Draft, plan: Plan, map: Members): void {
    if (plan.record !== undefined) draft.record(plan.key, plan.record);
    const plain = (): Plan => draft.reading.variant(plan, undefined);
    for (const [language, text] of addTranslations(draft.value, plan.key, map)) {
      const { scope } = draft.reading;
      if (language === "@none") this.#member(draft, plain(), text, true);
      else if (typeof text !== "string") this.#leave(draft, plan.key, { [language]: text }, plan.term, scope);
      else this.#leave(draft, plain().key, { "@value": text, "@language": language }, plain().term, scope);
    }
  }

  #nested(json: Members, plainType: unknown, plan: Plan, outer: Scope, depth: number): Read<Members | Scalar> {
    const field = plan.field as Field;
    const context = plainType === HAS_KEYWORDS ? json["@context"] : undefined;
    const scope = context === undefined ? outer : outer.enter(context, this.#limits);
    const type = plainType === HAS_KEYWORDS ? typeOf(json, scope) : plainType;
    let reading = readingOf(scope, type, this.#limits);
    const id = type === undefined && writesIris(plan) ? referenceIn(json, reading) : undefined;
    if (id !== undefined && field.takes.iri) return checkEnumeration(readIri(id, field, scope), field, scope);
    if (!field.takes.node) return MISFIT;
    const range = scope.cache.rangeOf(field);
    if (reading.shape.lineage.length === 0) {
      const implied = range.implied(hasHref(json, reading));
      if (implied) reading = reading.as(implied);
    } else if (range.refuses(reading.shape)) return MISFIT;
    return this.#node(json, reading, type, depth);
  }

  #raw(draft: Draft, plan: Plan, content: unknown, mayMeet: boolean): void {
    let { key } = plan;
    while (mayMeet && Object.hasOwn(draft.value, key)) key += " ";
    const scope = this.#scopeOfValues(draft.reading, plan, content);
    draft.record(key, plan.record as Term);
    put(draft.value, key, this.#copy(draft, content, plan.term, scope));
  }

  #leave(draft: Draft, key: string, item: unknown, term: Term, scope: Scope): void {
    draft.leave(key, toArray(draft.value[key]).length, this.#copy(draft, item, term, scope));
  }

  #copy(draft: Draft, content: unknown, term: Term, scope: Scope): Json {
    if (typeof content !== "object" && term.coercion !== "@id" && term.coercion !== "@vocab") return content as Json;
    const [copy, used] = copyRaw(content, term, scope, draft.reading.scope, draft.depth + 1, this.#limits);
    draft.recordInside(used);
    return copy;
  }

  #scopeOfValues({ scope }: Reading, { scoped }: Plan, content: unknown): Scope {
    const start = typeof content === "object" ? scope.nested : scope;
    return scoped === undefined ? start : start.enter(scoped, this.#limits);
  }
}

/** Two keys share a field only if their values will be written under the same term. */
function isFreeFor(draft: Draft, plan: Plan, field: Field): boolean {
  if (!draft.has(plan.key) && draft.termAt(plan.key) === own(draft.reading.terms, plan.key)) return true;
  const held = draft.termAt(plan.key) ?? draft.reading.scope.cache.bundled.fieldsByKey.get(plan.key)?.term;
  const mine = plan.record ?? field.term;
  return held?.field !== undefined && sameMeaning(held, mine) && mine.container !== "@list";
}
