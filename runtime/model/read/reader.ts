import { FedloomError } from "../errors.js";
import type { Field } from "../field.js";
import { exceeded, type Limits } from "../limits.js";
import { sameMeaning, type Term } from "../term.js";
import { isObject, type Json, type Members, own, put, toArray } from "../value.js";
import { Draft } from "./draft.js";
import { RawCopier } from "./raw.js";
import { type Plan, type Reading, readingOf } from "./reading.js";
import { checkEnumeration, MISFIT, type Read, readIri, readScalar, type Scalar } from "./scalars.js";
import type { Scope, ScopeCache } from "./scope.js";
import { addTranslations } from "./translations.js";
import { isWrapper, looksLikeLanguageMap, readTranslation, readValueObject, unwrap } from "./wrappers.js";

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
    const type = typeOf(json, scope);
    return this.#node(json, readingOf(scope, type, this.#limits), type, 1);
  }

  #node(json: Members, reading: Reading, type: unknown, depth: number): Members {
    if (depth > this.#limits.depth) throw exceeded(this.#limits, "depth");
    const draft = new Draft(reading, depth);
    let postponed: Plan[] | undefined;
    if (reading.type !== undefined) draft.value.type = reading.type;
    for (const name in json) {
      const plan = reading.plans.get(name) ?? reading.plan(name);
      if (plan.kind === "handled") continue;
      const content = json[name];
      // Members that cannot meet another in the same field go first, and need not look.
      if (plan.direct && (typeof content !== "object" || !plan.field?.definition.text)) {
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

  #member(draft: Draft, plan: Plan, content: unknown, mayMeet: boolean): void {
    if (content === undefined) return;
    const { field } = plan;
    if (plan.undeclared) draft.undeclared = true;
    if (field !== undefined) {
      if (content === null) return;
      if (mayMeet && !isFreeFor(draft, plan, field)) this.#raw(draft, draft.reading.displaced(plan), content, true);
      else if (field.isMap && isObject(content)) this.#translations(draft, plan, content);
      else if (field.isMap) this.#member(draft, draft.reading.variant(plan, undefined), content, true);
      else this.#values(draft, plan, field, content);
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

  #values(draft: Draft, plan: Plan, field: Field, content: unknown): void {
    const scope = this.#scopeOfValues(draft.reading, plan, content);
    if (plan.record !== undefined) draft.record(plan.key, plan.record);
    if (!Array.isArray(content)) {
      this.#value(draft, plan, field, content, scope, draft.depth + 1);
      return;
    }
    if (content.length > this.#limits.listLength) throw exceeded(this.#limits, "listLength");
    if (content.length === 0 && field.many) draft.value[plan.key] ??= [];
    for (const item of content) this.#value(draft, plan, field, item, scope, draft.depth + 2);
  }

  #value(draft: Draft, plan: Plan, field: Field, item: unknown, scope: Scope, depth: number): void {
    if (item === null || item === undefined) return;
    const { key } = plan;
    const held = draft.value[key];
    let read: Read<unknown> = MISFIT;
    if (typeof item !== "object") {
      read = readScalar(item as Scalar, plan, field, scope);
      if (plan.recordForScalars !== undefined && read !== undefined) draft.record(key, plan.recordForScalars);
      if (plan.term.coercion === "@vocab" && read === item) this.#copy(draft, item, plan.term, scope);
    } else if (plan.term.coercion === "@json") {
      read = this.#copy(draft, item, plan.term, scope);
    } else if (Array.isArray(item) || isWrapper(item as Members, scope) || field.definition.text) {
      if (this.#unwrapped(draft, plan, field, item, scope, depth)) return;
      if (isObject(item)) read = readValueObject(item, field, scope);
    } else if (field.many || held === undefined) {
      read = this.#nested(item as Members, field, scope, depth);
    }
    if (read === undefined) return;
    if (read === MISFIT || (held !== undefined && !field.many)) {
      if (read !== held) this.#leave(draft, key, item, plan.term, scope);
    } else if (held !== undefined) (held as unknown[]).push(read);
    else draft.value[key] = field.many ? [read] : read;
  }

  /** Reads a value that brings a container of its own: a set, a list or a translation. */
  #unwrapped(draft: Draft, plan: Plan, field: Field, item: unknown, scope: Scope, depth: number): boolean {
    if (depth > this.#limits.depth) throw exceeded(this.#limits, "depth");
    const inList = plan.term.container === "@list";
    const set = Array.isArray(item) ? (inList ? undefined : item) : unwrap(item, "set", scope);
    if (set) {
      if (set.length > this.#limits.listLength) throw exceeded(this.#limits, "listLength");
      for (const each of set) this.#value(draft, plan, field, each, scope, depth + 1);
      return true;
    }
    if (field.definition.text) {
      const translation = readTranslation(item, scope);
      const map = translation ? Object.fromEntries([translation]) : looksLikeLanguageMap(item) && item;
      if (map) this.#member(draft, draft.reading.variant(plan, "@language"), map, true);
      return map !== false;
    }
    const list = field.many ? unwrap(item, "list", scope) : undefined;
    const ordered = list && draft.reading.variant(plan, "@list");
    if (!ordered?.field || draft.value[ordered.key] !== undefined || depth > draft.depth + 2) return false;
    this.#values(draft, ordered, ordered.field, list);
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

  #nested(json: Members, field: Field, outer: Scope, depth: number): Read<Members | Scalar> {
    const context = json["@context"];
    const scope = context === undefined ? outer : outer.enter(context, this.#limits);
    const type = typeOf(json, scope);
    let reading = readingOf(scope, type, this.#limits);
    const id = type === undefined ? referenceIn(json, reading) : undefined;
    if (id !== undefined && field.takes.iri) return checkEnumeration(readIri(id, field, scope), field, scope);
    if (!field.takes.node) return MISFIT;
    const range = scope.cache.rangeOf(field);
    if (reading.shape.lineage.length === 0) {
      const implied = range.implied(json.href !== undefined || hasHref(json, reading));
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
    const copier = new RawCopier(draft.reading.scope, this.#limits);
    const copy = copier.copy(content, term, scope, draft.depth + 1);
    draft.recordInside(copier.used);
    return copy;
  }

  #scopeOfValues({ scope }: Reading, { scoped }: Plan, content: unknown): Scope {
    const start = typeof content === "object" ? scope.nested : scope;
    return scoped === undefined ? start : start.enter(scoped, this.#limits);
  }
}

/** A node may give types under several names, as in `type` and `@type`. */
function typeOf(json: Members, scope: Scope): unknown {
  let type: unknown;
  for (const name of scope.keywords.type) {
    const more = name === "type" ? json.type : name === "@type" ? json["@type"] : own(json, name);
    if (more !== undefined && more !== null) type = type === undefined ? more : [...toArray(type), ...toArray(more)];
  }
  return type;
}

/** The id of a node that says nothing else. */
function referenceIn(json: Members, reading: Reading): string | undefined {
  let id: unknown;
  for (const name in json) {
    const { kind } = reading.plan(name);
    if (kind === "id" && id === undefined) id = json[name];
    else if (kind !== "handled") return undefined;
  }
  return typeof id === "string" ? id : undefined;
}

function hasHref(json: Members, reading: Reading): boolean {
  for (const name in json) if (reading.plan(name).key === "href") return true;
  return false;
}

/** Two keys share a field only if their values will be written under the same term. */
function isFreeFor(draft: Draft, plan: Plan, field: Field): boolean {
  if (own(draft.value, plan.key) === undefined) return true;
  const held = draft.termAt(plan.key) ?? draft.reading.scope.cache.bundled.fieldsByKey.get(plan.key)?.term;
  const mine = plan.recordForScalars ?? plan.record ?? field.term;
  return held?.field !== undefined && sameMeaning(held, mine) && mine.container !== "@list";
}
