import type { Field } from "../field.js";
import type { Limits } from "../limits.js";
import type { KeyRule } from "../read/key-rule.js";
import type { NodeRules } from "../read/node-rules.js";
import type { Range } from "../read/ranges.js";
import { MISFIT, type Scalar } from "../read/scalars.js";
import type { Scope } from "../read/scope.js";
import { isWrapper, readTaggedText, readTranslation, readValueObject, unwrap } from "../read/wrappers.js";
import { closest } from "../spelling.js";
import { AS } from "../term.js";
import { areDisjoint, type TypeInfo } from "../type-info.js";
import { isObject, type Members, type Resource, toArray } from "../value.js";
import { itemsAt, pathTo, quote, type Report } from "./problem.js";
import { checkContext, checkIri, checkLanguageMap, checkLanguageTag, checkScalar, describeRange } from "./values.js";

/** What the reader made of each object that it took for a node. */
export type ReadNodes = ReadonlyMap<Members, NodeRules>;

/** Spelling is costly to check, and a document with this many unknown names was not written by hand. */
const MOST_SUGGESTIONS = 200;

/** Whether a node's types lie in a range, or its first type above it. */
function admits({ isOpen, classes }: Range, { brand, lineage: [type] }: TypeInfo): boolean {
  return isOpen || type === undefined || classes.some((range) => brand[range.iri] || range.isOrExtends(type));
}

/** Whether a property belongs on a node's types. An extension's may belong on a type that has no field for it. */
function isExpected({ key, definition: { foreignDomain } }: Field, { lineage, fields, brand }: TypeInfo): boolean {
  if (lineage.length === 0 || fields.has(key)) return true;
  return foreignDomain !== undefined && (foreignDomain.length === 0 || foreignDomain.some((iri) => brand[iri]));
}

/** Walks a document beside what the reader made of it. */
export class NodeChecker {
  readonly #report: Report;
  readonly #nodes: ReadNodes;
  readonly #limits: Limits;
  #suggestions = 0;

  constructor(report: Report, nodes: ReadNodes, limits: Limits) {
    this.#limits = limits;
    this.#report = report;
    this.#nodes = nodes;
  }

  check(json: Members, rules: NodeRules, path: string): void {
    for (const [name, content] of Object.entries(json)) {
      const rule = rules.forKey(name);
      const at = pathTo(path, name);
      if (content === undefined) continue;
      if (name === "@context") checkContext(this.#report, content, rules.scope, at);
      else if (content === null) this.#report.warning("null-value", at, "null is read as absent.");
      else if (rule.kind === "handled") this.#types(content, rules, at);
      else if (rule.kind === "id") this.#id(content, rules.scope, at);
      else if (rule.field) this.#field(content, rule, rule.field, rules, at);
      else this.#unknownProperty(rule, rules, at);
    }
  }

  #id(id: unknown, scope: Scope, path: string): void {
    if (typeof id !== "string") this.#report.error("wrong-value", path, `An id is a string, not ${quote(id)}.`);
    else if (id === "") this.#report.warning("empty-iri", path, "An empty string is no IRI. It is read as absent.");
    else checkIri(this.#report, scope.expandIri(id), path);
  }

  #types(content: unknown, { scope, info, unknownTypes }: NodeRules, path: string): void {
    const report = this.#report;
    const { dictionary } = scope.cache;
    for (const [name, at] of itemsAt(content, path)) {
      if (typeof name !== "string" || name === "") {
        report.error("wrong-value", at, `A type is a name, not ${quote(name)}.`);
      } else if (unknownTypes.has(name)) {
        const names = (): string[] => [...dictionary.types.values()].map(({ term }) => term.name);
        report.warning("unknown-type", at, `The type ${quote(name)} is not known.${this.#suggest(name, names, scope)}`);
      } else this.#usage(name, dictionary.types.get(scope.termOf(name).iri ?? "")?.type.definition, scope, at);
    }
    if (Array.isArray(content) && areDisjoint(info, info)) {
      report.error("disjoint-types", path, "Nothing can be of all these types at once.");
    }
  }

  #usage(name: string, definition: { deprecated?: boolean } | undefined, scope: Scope, path: string): void {
    if (definition?.deprecated) this.#report.warning("deprecated-term", path, `${quote(name)} is deprecated.`);
    if (scope.context.term(name) !== undefined || name.includes("://")) return;
    this.#report.warning("undeclared-term", path, `No context declares ${quote(name)}, so JSON-LD peers will miss it.`);
  }

  /** A name that its context defines was meant as it stands. */
  #suggest(name: string, candidates: () => Iterable<string>, { context }: Scope): string {
    if (context.definition(name) !== undefined || ++this.#suggestions > MOST_SUGGESTIONS) return "";
    const likely = closest(name, candidates());
    return likely === undefined || likely === name ? "" : ` Did you mean "${likely}"?`;
  }

  #unknownProperty({ name, term, key }: KeyRule, { scope, info }: NodeRules, path: string): void {
    const { fields, fieldsByKey } = scope.cache.dictionary;
    if (term.container !== undefined && fields.has(term.iri ?? "")) {
      this.#report.warning("unsupported-container", path, `${quote(name)} has a container that is kept, but not read.`);
    } else if (key !== name && fieldsByKey.has(name) && scope.context.term(name) !== undefined) {
      this.#report.warning(
        "redefined-term",
        path,
        `${quote(name)} is ${quote(term.iri)} here, not the known property.`,
      );
    } else {
      const names = (): string[] => ["id", "type", ...info.fields.keys(), ...fieldsByKey.keys()];
      const suggestion = this.#suggest(name, names, scope);
      this.#report.warning("unknown-property", path, `The property ${quote(name)} is not known.${suggestion}`);
    }
  }

  #field(content: unknown, rule: KeyRule, field: Field, rules: NodeRules, path: string): void {
    const report = this.#report;
    const { scope, info } = rules;
    const { name } = rule;
    this.#usage(name, field.definition, scope, path);
    if (!isExpected(field, info)) {
      report.warning("unexpected-property", path, `${quote(name)} is not a property of ${info.lineage[0]?.name}.`);
    }
    if (field.definition.iri === `${AS}items` && rules.type !== undefined) this.#order(field, rules, content, path);
    if (field.isMap) {
      if (isObject(content)) checkLanguageMap(report, content, path);
      else
        report.error("wrong-value", path, `"${name}" takes a map from language tags to text, not ${quote(content)}.`);
      return;
    }
    // A value that is given twice is there once, and null is no value.
    const isSingle = !field.many && !field.definition.text && rule.term.coercion !== "@json";
    if (isSingle && new Set(toArray(content).filter((item) => item !== null)).size > 1) {
      report.error("too-many-values", path, `"${name}" takes one value. Only the first is read.`);
      this.#item(toArray(content)[0], rule, field, rules, pathTo(path, 0));
    } else if (rule.term.coercion !== "@json") this.#item(content, rule, field, rules, path);
  }

  #order({ definition }: Field, { info }: NodeRules, content: unknown, path: string): void {
    const isOrdered = info.brand[`${AS}OrderedCollection`] === true;
    if (!info.brand[`${AS}Collection`] || isOrdered === (definition.ordered === true)) return;
    if (isOrdered && isObject(content) && "@list" in content) return;
    const [kind, property] = isOrdered ? ["An ordered", "orderedItems"] : ["An unordered", "items"];
    this.#report.error("wrong-item-order", path, `${kind} collection lists its items in "${property}".`);
  }

  #item(item: unknown, rule: KeyRule, field: Field, rules: NodeRules, path: string): void {
    const report = this.#report;
    const scope = rules.scope.nested;
    const nested = this.#nodes.get(item as Members);
    const wrapped = Array.isArray(item) ? item : (unwrap(item, "list", scope) ?? unwrap(item, "set", scope));
    if (item === null || item === undefined) report.warning("null-value", path, "null is read as absent.");
    else if (typeof item !== "object") checkScalar(report, item as Scalar, rule, rules.scope, path);
    else if (wrapped) {
      const base = Array.isArray(item) ? path : pathTo(path, Object.keys(item)[0] as string);
      for (const [each, at] of itemsAt(wrapped, base)) this.#item(each, rule, field, rules, at);
    } else if (nested) {
      this.#range(nested, rule, field, path);
      this.check(item as Members, nested, path);
    } else if (!this.#isReadObject(item as Members, rule, field, rules, path)) {
      const hint = field.definition.text ? ` Translations belong in "${rule.name}Map".` : "";
      const { type } = item as Resource;
      const found = typeof type === "string" ? `the type ${quote(type)}` : "this object";
      report.error("wrong-value", path, `"${rule.name}" takes ${describeRange(field)}, not ${found}.${hint}`);
    }
  }

  /** Whether an object that is no node was read as a literal or an IRI. */
  #isReadObject(json: Members, rule: KeyRule, field: Field, rules: NodeRules, path: string): boolean {
    const scope = rules.scope.nested;
    const translation = field.takes.string ? readTranslation(json, scope) : undefined;
    if (translation) checkLanguageTag(this.#report, translation[0], path);
    if (field.takes.taggedText && readTaggedText(json, scope)) return true;
    if (isWrapper(json, scope)) return translation !== undefined || readValueObject(json, rule, scope) !== MISFIT;
    const [[key, id] = [], another] = Object.entries(json).filter(([name]) => name !== "@context");
    const inner = "@context" in json ? scope.enter(json["@context"], this.#limits) : scope;
    const isReference = field.takes.iri && !another && key !== undefined && inner.termOf(key).iri === "@id";
    if (isReference) this.#id(id, inner, pathTo(path, key));
    return isReference;
  }

  /** `parse` reads any node that could be in range. The strict view wants its types to say so. */
  #range({ info, scope, unknownTypes }: NodeRules, rule: KeyRule, field: Field, path: string): void {
    if (unknownTypes.size > 0 || admits(scope.cache.rangeOf(field), info)) return;
    const found = `the type ${info.lineage[0]?.name}`;
    this.#report.error("wrong-value", path, `"${rule.name}" takes ${describeRange(field)}, not ${found}.`);
  }
}
