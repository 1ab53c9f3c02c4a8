import { FedloomError } from "../errors.js";
import { exceeded, type Limits } from "../limits.js";
import { sameMeaning } from "../term.js";
import { isObject, type Members, own, put, toArray } from "../value.js";
import { Draft } from "./draft.js";
import { HAS_KEYWORDS, plainTypeOf, typeOf } from "./nodes.js";
import type { Plan } from "./plan.js";
import { type Reading, readingOf } from "./reading.js";
import { MISFIT, readScalar, type Scalar } from "./scalars.js";
import type { ScopeCache } from "./scope-cache.js";
import { Slot } from "./slot.js";
import { addTranslations } from "./translations.js";
import { planFor } from "./wrappers.js";

export interface ReaderOptions {
  readonly limits: Limits;
  /** Keeps `@graph`, `@included` and `@reverse` as raw members instead of refusing them. */
  readonly keepForms?: boolean;
  /** Sees each node once it is read. */
  readonly observe?: (json: Members, value: Members, reading: Reading) => void;
}

const TYPE: Pick<Plan, "key" | "term"> = { key: "type", term: { name: "type", iri: "@type" } };

/** Turns decoded JSON into a value in one pass. */
export class Reader {
  readonly #options: ReaderOptions;

  constructor(options: ReaderOptions) {
    this.#options = options;
  }

  document(json: Members, cache: ScopeCache): Members {
    const { limits } = this.#options;
    const scope = cache.enter(json["@context"], limits);
    const plain = plainTypeOf(json, scope, true);
    const type = plain === HAS_KEYWORDS ? typeOf(json, scope) : plain;
    return this.node(json, readingOf(scope, type, limits), type, 1);
  }

  node(json: Members, reading: Reading, type: unknown, depth: number): Members {
    const { limits, observe } = this.#options;
    if (depth > limits.depth) throw exceeded(limits, "depth");
    const draft = new Draft(json, reading, depth, limits);
    const { value } = draft;
    let postponed: Plan[] | undefined;
    for (const name in json) {
      const plan = reading.plan(name);
      const content = json[name];
      if (plan.kind === "handled" || content === undefined) continue;
      const { plain } = plan;
      const isPlain = plain !== undefined && typeof content !== "object";
      const read = isPlain ? readScalar(content as Scalar, plan, plain, reading.scope) : MISFIT;
      if (read === undefined) continue;
      if (read !== MISFIT) value[name] = plain?.many ? [read] : read;
      // Members that cannot meet another in the same field go first, and need not look.
      else if (plan.direct && !(plan.isText && typeof content === "object")) this.member(draft, plan, content, false);
      else if (postponed) postponed.push(plan);
      else postponed = [plan];
    }
    if (postponed) for (const plan of postponed) this.member(draft, plan, json[plan.name], true);
    if (typeof type !== "string" && type !== undefined) {
      for (const item of toArray(type)) if (typeof item !== "string" && item !== null) draft.leave(TYPE, item);
      if (typeof json.type === "string") keepFallback(draft, json.type);
    }
    draft.finish();
    observe?.(json, value, reading);
    return value;
  }

  /** With `mayMeet`, another key may have filled the same field already. */
  member(draft: Draft, plan: Plan, content: unknown, mayMeet: boolean): void {
    if (plan.undeclared) draft.undeclared = true;
    if (plan.kind === "field") {
      if (content !== null) this.#field(draft, planFor(plan, content, draft.reading.scope), content, mayMeet);
    } else if (plan.kind === "id") {
      this.#id(draft, plan, content, mayMeet);
    } else if (plan.kind === "raw" || this.#options.keepForms) {
      this.#raw(draft, plan, content, mayMeet);
    } else {
      const form = plan.term.reverse ? "@reverse" : plan.term.iri;
      throw new FedloomError("unsupported-form", `The document uses ${form}. Read it with fedloom/jsonld.`);
    }
  }

  #id(draft: Draft, plan: Plan, content: unknown, mayMeet: boolean): void {
    const { value, reading } = draft;
    if (typeof content === "string" && content !== "" && !(mayMeet && value.id)) {
      value.id = reading.scope.expandIri(content);
    } else if (content !== null && content !== "" && content !== value.id) draft.leave(plan, content);
  }

  #field(draft: Draft, plan: Plan, content: unknown, mayMeet: boolean): void {
    const { reading } = draft;
    const isMap = plan.field?.isMap;
    if (isMap && !isObject(content)) {
      this.member(draft, reading.variant(plan, undefined), content, true);
    } else if (mayMeet && !isFreeFor(draft, plan)) {
      this.#raw(draft, reading.displaced(plan), content, true);
    } else {
      if (plan.record !== undefined) draft.record(plan.key, plan.record);
      if (isMap) {
        this.#translations(draft, plan, content as Members);
      } else {
        const scope = reading.scope.forValues(content, plan.scoped, draft.limits);
        new Slot(this, draft, plan, scope, mayMeet ? draft.value[plan.key] : undefined).fill(content);
      }
    }
  }

  #translations(draft: Draft, plan: Plan, map: Members): void {
    for (const [language, text] of addTranslations(draft.value, plan.key, map)) {
      const plain = draft.reading.variant(plan, undefined);
      if (language === "@none") this.member(draft, plain, text, true);
      else if (typeof text === "string") draft.leave(plain, { "@value": text, "@language": language });
      else draft.leave(plan, { [language]: text });
    }
  }

  #raw(draft: Draft, plan: Plan, content: unknown, mayMeet: boolean): void {
    let { key } = plan;
    while (mayMeet && Object.hasOwn(draft.value, key)) key += " ";
    draft.record(key, plan.record ?? plan.term);
    const scope = draft.reading.scope.forValues(content, plan.scoped, draft.limits);
    put(draft.value, key, draft.copy(content, plan.term, scope));
  }
}

/** Two keys share a field only if their values will be written under the same term. */
function isFreeFor(draft: Draft, { key, record, field }: Plan): boolean {
  if (!draft.has(key) && draft.termAt(key) === own(draft.reading.terms, key)) return true;
  const held = draft.termAt(key) ?? draft.reading.scope.cache.bundled.fieldsByKey.get(key)?.term;
  const mine = record ?? field?.term;
  return held?.field !== undefined && mine !== undefined && sameMeaning(held, mine) && mine.container !== "@list";
}

/**
 * Notes that a node of an unknown type gave one name as `type` and the others as `@type`. It is then written that way
 * again, so that a server which passes it on does not hide it from peers that take only one string.
 */
function keepFallback(draft: Draft, name: string): void {
  const { scope, type } = draft.reading;
  const { iri } = scope.termOf(name);
  const terms = toArray(type).flatMap((each) => draft.termAt(each) ?? scope.cache.bundled.terms.get(each) ?? []);
  const fallback = terms.find((term) => term.iri === iri);
  const specific = terms.find((term) => term !== fallback);
  if (fallback && specific && !specific.fallback) draft.record(specific.name, { ...specific, fallback });
}
