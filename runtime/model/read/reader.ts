import { brief } from "../brief.js";
import { FedloomError } from "../errors.js";
import { exceeded, type Limits } from "../limits.js";
import { AS_CONTEXT, sameMeaning } from "../term.js";
import { isObject, type Members, own, put, toArray } from "../value.js";
import { Draft } from "./draft.js";
import { FieldReader } from "./field-reader.js";
import { asFieldOfNodes, holdsNodes, type KeyRule } from "./key-rule.js";
import { type NodeRules, rulesForType } from "./node-rules.js";
import { HAS_KEYWORDS, plainTypeOf, typeOf } from "./nodes.js";
import { MISFIT, readScalar, type Scalar } from "./scalars.js";
import type { Scope } from "./scope.js";
import type { ScopeCache } from "./scope-cache.js";
import { addTranslations } from "./translations.js";
import { ruleForValues } from "./wrappers.js";

export interface ReaderOptions {
  readonly limits: Limits;
  /** Keeps `@graph`, `@included` and `@reverse` as raw members instead of refusing them. */
  readonly keepForms?: boolean;
  /** Sees each node once it is read. */
  readonly observe?: (json: Members, value: Members, rules: NodeRules) => void;
}

const TYPE: Pick<KeyRule, "key" | "term" | "scoped"> = {
  key: "type",
  term: { name: "type", iri: "@type" },
  scoped: undefined,
};

/** Turns decoded JSON into a value in one pass. */
export class Reader {
  readonly #options: ReaderOptions;

  constructor(options: ReaderOptions) {
    this.#options = options;
  }

  document(json: Members, cache: ScopeCache): Members {
    const { limits } = this.#options;
    const context = json["@context"] ?? AS_CONTEXT;
    const inArray = Array.isArray(context);
    const empty = cache.begin(limits);
    const declared = empty.enter(context, limits);
    const plain = plainTypeOf(json, declared, true);
    const type = plain === HAS_KEYWORDS ? typeOf(json, declared) : plain;
    const isAsDeclared = declared.context.hasActivityStreams || declared.contexts.length === 0;
    const scope = isAsDeclared ? declared : scopeOfRoot(empty, declared, type, limits);
    const rules = rulesForType(scope, type, limits);
    const value = this.node(json, rules, type, 1);
    // Where Activity Streams was only assumed, the document's own contexts may define any name.
    if (scope !== declared) value.$scope ??= scope.kept;
    if (scope.isForeign && scope.contexts.length === 1 && inArray !== rules.scope.context.protects) {
      value.$scope = brief({ ...scope.kept, inArray });
    }
    return value;
  }

  node(json: Members, rules: NodeRules, type: unknown, depth: number): Members {
    const { limits, observe } = this.#options;
    if (depth > limits.depth) throw exceeded(limits, "depth");
    const draft = new Draft(json, rules, depth, limits);
    const { value } = draft;
    const { scope, lastOrder } = rules;
    scope.cache.count("nodes", 1, limits);
    let position = 0;
    let postponed: KeyRule[] | undefined;
    for (const name in json) {
      let rule = lastOrder[position++];
      if (rule?.name !== name) {
        // A new rule is costly, so one node must not pass the limit before its keys are counted.
        if (position > (limits.keys ?? position)) throw exceeded(limits, "keys");
        rule = rules.forKey(name);
        lastOrder[position - 1] = rule;
      }
      const content = json[name];
      if (rule.kind === "handled" || content === undefined) continue;
      const { plain } = rule;
      const isPlain = plain !== undefined && typeof content !== "object";
      const read = isPlain ? readScalar(content as Scalar, rule, plain, scope) : MISFIT;
      if (read === undefined) continue;
      if (read !== MISFIT) value[name] = plain?.many ? [read] : read;
      // Members that cannot meet another in the same field go first, and need not look.
      else if (rule.direct && !(rule.isText && typeof content === "object")) this.member(draft, rule, content, false);
      else if (postponed) postponed.push(rule);
      else postponed = [rule];
    }
    scope.cache.count("keys", position, limits);
    if (postponed) for (const rule of postponed) this.member(draft, rule, json[rule.name], true);
    if (typeof type !== "string" && type !== undefined) {
      for (const item of toArray(type)) if (typeof item !== "string" && item !== null) draft.leave(TYPE, item);
      if (typeof json.type === "string") keepFallback(draft, json.type);
    }
    if (type !== undefined && rules.scope.isForeign) keepSpellingOfType(draft, type);
    draft.finish();
    observe?.(json, value, rules);
    return value;
  }

  /** With `mayMeet`, another key may have filled the same field already. */
  member(draft: Draft, rule: KeyRule, content: unknown, mayMeet: boolean): void {
    if (rule.undeclared) draft.undeclared = true;
    if (rule.kind === "field") {
      // Only in a JSON literal is `null` a value.
      if (content !== null || rule.coercion === "@json")
        this.#field(draft, ruleForValues(rule, content, draft.rules.scope), content, mayMeet);
    } else if (rule.kind === "id") {
      this.#id(draft, rule, content, mayMeet);
    } else if (rule.kind === "raw" && holdsNodes(rule, content, draft.rules.scope)) {
      this.#field(draft, asFieldOfNodes(rule, Array.isArray(content)), content, mayMeet);
    } else if (rule.kind === "raw" || this.#options.keepForms) {
      this.#raw(draft, rule, content, mayMeet);
    } else {
      const form = rule.term.reverse ? "@reverse" : rule.term.iri;
      throw new FedloomError("unsupported-form", `The document uses ${form}. Read it with fedloom/jsonld.`);
    }
  }

  #id(draft: Draft, rule: KeyRule, content: unknown, mayMeet: boolean): void {
    const { value, rules } = draft;
    const isAbsent = content === null || (content === "" && !rule.isExact);
    if (rule.isExact && (rule.name !== "id" || rule.term.guessed)) draft.record("id", { ...rule.term, field: "bare" });
    if (typeof content === "string" && content !== "" && !(mayMeet && value.id)) {
      value.id = rules.scope.expandIri(content);
    } else if (!isAbsent && content !== value.id) draft.leave(rule, content);
  }

  #field(draft: Draft, rule: KeyRule, content: unknown, mayMeet: boolean): void {
    const { rules } = draft;
    const isMap = rule.field?.isMap;
    if (isMap && !isObject(content)) {
      this.member(draft, rules.variant(rule, undefined), content, true);
    } else if (mayMeet && !isFreeFor(draft, rule)) {
      this.#raw(draft, rules.displaced(rule), content, true);
    } else {
      if (rule.record !== undefined) draft.record(rule.key, rule.record);
      if (isMap) {
        this.#translations(draft, rule, content as Members);
      } else {
        new FieldReader(this, draft, rule, mayMeet ? draft.value[rule.key] : undefined).fill(content);
      }
    }
  }

  #translations(draft: Draft, rule: KeyRule, map: Members): void {
    draft.rules.scope.cache.count("keys", Object.keys(map).length, draft.limits);
    const isNone = (key: string): boolean =>
      key === "@none" || draft.rules.scope.context.definition(key)?.term.iri === "@none";
    for (const [language, text] of addTranslations(draft.value, rule.key, map, isNone)) {
      const plain = draft.rules.variant(rule, undefined);
      if (isNone(language)) this.member(draft, plain, text, true);
      else if (typeof text === "string") draft.leave(plain, { "@value": text, "@language": language });
      else draft.leave(rule, { [language]: text });
    }
  }

  #raw(draft: Draft, rule: KeyRule, content: unknown, mayMeet: boolean): void {
    let { key } = rule;
    while (mayMeet && Object.hasOwn(draft.value, key)) key += " ";
    draft.record(key, rule.record ?? rule.term);
    if (!rule.isPortable) draft.rules.scope.cache.keepContext();
    put(draft.value, key, draft.copy(content, rule));
  }
}

/**
 * The scope of a document that does not name Activity Streams. It is taken for Activity Streams all the same if its
 * root's type comes from there, unless it names a context that the application supplied.
 */
function scopeOfRoot(empty: Scope, declared: Scope, type: unknown, limits: Limits): Scope {
  const { lineage, isActivityStreams } = rulesForType(declared, type, limits).info;
  // The types of a bare context descend from `Object` by a guess alone, which says nothing about a document.
  const isSure = lineage[0]?.bundled || lineage.filter(({ bundled }) => bundled).length > 1;
  if (!isActivityStreams || !isSure || declared.context.hasSupplied) return declared.asForeign();
  // A context that could not be loaded probably includes Activity Streams, and has the last word if it does not.
  return declared.context.unloaded ? empty.enter([AS_CONTEXT, ...declared.contexts], limits) : declared;
}

/** Notes the key that a node gives its types under, and whether one stands in an array, unless both are as usual. */
function keepSpellingOfType(draft: Draft, type: unknown): void {
  const { outerScope, type: names } = draft.rules;
  const term = outerScope.termOf(outerScope.keywords.type.find((name) => name in draft.json) ?? "@type");
  const isWrapped = Array.isArray(type) && typeof names === "string";
  // A type's own context may take the alias away, but the key has been read by then.
  const guessed = term.guessed || draft.rules.scope.termOf(term.name).iri !== "@type";
  if (term.name !== "type" || guessed || isWrapped) {
    draft.record("type", { ...term, field: isWrapped ? "array" : "bare", ...(guessed && { guessed }) });
  }
}

/** Two keys share a field only if their values will be written under the same term. */
function isFreeFor(draft: Draft, { key, record, field, isExact }: KeyRule): boolean {
  if (!draft.has(key) && draft.termAt(key) === own(draft.rules.terms, key)) return true;
  const held = draft.termAt(key) ?? draft.rules.scope.cache.bundled.fieldsByKey.get(key)?.term;
  const mine = record ?? field?.term;
  if (held?.field === undefined || mine === undefined || (isExact && held.name !== mine.name)) return false;
  return sameMeaning(held, mine) && mine.container !== "@list";
}

/**
 * Notes that a node of an unknown type gave one name as `type` and the others as `@type`. It is then written that way
 * again, so that a server which passes it on does not hide it from peers that take only one string.
 */
function keepFallback(draft: Draft, name: string): void {
  const { scope, type } = draft.rules;
  const { iri } = scope.termOf(name);
  const terms = toArray(type).flatMap((each) => draft.termAt(each) ?? scope.cache.bundled.terms.get(each) ?? []);
  const fallback = terms.find((term) => term.iri === iri);
  const specific = terms.find((term) => term !== fallback);
  if (fallback && specific && !specific.fallback) draft.record(specific.name, { ...specific, fallback });
}
