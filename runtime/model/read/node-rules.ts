import { brief } from "../brief.js";
import { fallbacksOf } from "../fallback.js";
import type { KeptScope } from "../kept-scope.js";
import type { Limits } from "../limits.js";
import { sizeOf, type Term } from "../term.js";
import type { AnyType } from "../type.js";
import { combinedTypeInfo, type TypeInfo, typeInfoOf } from "../type-info.js";
import { toArray } from "../value.js";
import { type KeyRule, makeKeyRule, termOfKey } from "./key-rule.js";
import { isPortable } from "./raw.js";
import type { Scope } from "./scope.js";

type Terms = Readonly<Record<string, Term>>;

/** How the nodes of one type, or set of types, are read in one scope. Each decision is made once. */
export class NodeRules {
  /** The scope that the node's types are read in, and that of its members, where the types' own contexts apply too. */
  readonly outerScope: Scope;
  readonly scope: Scope;
  readonly info: TypeInfo;
  readonly type: string | readonly string[] | undefined;
  /** The names in `type` that no known vocabulary has, as the document spells them. */
  readonly unknownTypes: ReadonlySet<string>;
  readonly terms: Terms | undefined;
  readonly undeclared: boolean;
  /** Whether every type that it names is unknown. */
  readonly hasOnlyUnknownTypes: boolean;
  /** Whether each of these nodes keeps the document's contexts, and what it is written under if it does not. */
  readonly keepsContext: boolean;
  readonly kept: KeptScope | undefined;
  /** The characters that writing a node's types and language may take. */
  readonly size: number;
  /** The rule last found at each position among a node's keys. A server sends its keys in one order. */
  readonly lastOrder: KeyRule[] = [];
  readonly #keyRules: Map<string, KeyRule> = new Map();
  readonly #variants: Map<string, KeyRule> = new Map();
  readonly #implied: Map<AnyType, NodeRules> = new Map();
  readonly #rebuild: (implied: AnyType) => NodeRules;

  constructor(scope: Scope, names: readonly string[], limits: Limits, implied?: AnyType) {
    const { dictionary, bundled } = scope.cache;
    const types = new Set<AnyType>(toArray(implied));
    const unknownTypes = new Set<string>();
    const written = new Map<string, Term>();
    for (const name of names) {
      const term = scope.termOf(name);
      const known = dictionary.types.get(term.iri ?? "");
      if (known) types.add(known.type);
      else unknownTypes.add(name);
      // An alias keeps its IRI, so that the value says what the document said.
      const usual = known && (known.term.iri === term.iri || !known.term.name.includes(":")) ? known.term : term;
      const isTaken = (written.get(usual.name) ?? term).iri !== term.iri;
      // A type's own context applies only under the name that has it.
      const keepsName = scope.isForeign || term.guessed || scope.context.definition(name)?.scoped !== undefined;
      const spelling = keepsName ? name : isTaken ? (term.iri ?? name) : usual.name;
      const marks = { ...(!scope.isForeign && known?.term), ...(term.guessed && { guessed: term.guessed }) };
      written.set(spelling, { ...marks, name: spelling, iri: term.iri });
    }
    // The writer adds a type's fallbacks again, so a parsed value has the same `type` as a created one.
    for (const { name, iri } of [...written.values()].flatMap(fallbacksOf)) {
      if (written.get(name)?.iri === iri) written.delete(name);
    }
    const [only, another] = types;
    this.info = only && !another ? typeInfoOf(only) : combinedTypeInfo([...types]);
    this.type = written.size > 1 ? Object.freeze([...written.keys()]) : [...written.keys()][0];
    const unusual = [...written].filter(([name, term]) => term.guessed || bundled.terms.get(name)?.iri !== term.iri);
    this.unknownTypes = unknownTypes;
    this.hasOnlyUnknownTypes = names.length > 0 && names.every((name) => unknownTypes.has(name));
    this.size = unusual.reduce((sum, [, term]) => sum + sizeOf(term), scope.context.language?.length ?? 0);
    this.terms = unusual.length
      ? Object.freeze(brief({ ...this.info.terms, ...Object.fromEntries(unusual) }))
      : this.info.terms;
    this.undeclared = names.some((name) => scope.context.term(name) === undefined);
    this.outerScope = scope;
    this.scope = scope.underTypes(names, limits);
    const hasRareType = [...unknownTypes].some((name) => !isPortable(scope.termOf(name), scope));
    this.keepsContext = scope.isForeign || hasRareType;
    this.kept = this.info.isActivityStreams ? this.info.kept : undefined;
    this.#rebuild = (type) => new NodeRules(scope, names, limits, type);
    scope.cache.spend(names.join(), 2_000 + 200 * (names.length + (another ? this.info.fields.size : 0)));
  }

  /** These rules for a node of no known type, in a place that implies one. */
  as(implied: AnyType): NodeRules {
    let rules = this.#implied.get(implied);
    if (rules === undefined) {
      rules = this.#rebuild(implied);
      this.#implied.set(implied, rules);
    }
    return rules;
  }

  forKey(name: string): KeyRule {
    const known = this.#keyRules.get(name);
    return (
      known ??
      this.#remember(this.#keyRules, name, this.scope.cache.share(makeKeyRule(this, name, termOfKey(this, name))))
    );
  }

  /** The rule for a key's values as if its term had another container, for a value that brings its own. */
  variant(rule: KeyRule, container: string | undefined): KeyRule {
    const { name, term } = rule;
    if (term.container === container) return rule;
    const key = `${container} ${name}`;
    const { container: _declared, ...rest } = term;
    const changed = container ? { ...rest, container } : rest;
    return this.#variants.get(key) ?? this.#remember(this.#variants, key, makeKeyRule(this, name, changed, "variant"));
  }

  /** The rule for a key whose field another key has taken. */
  displaced({ name, term }: KeyRule): KeyRule {
    return makeKeyRule(this, name, term, "displaced");
  }

  #remember(keyRules: Map<string, KeyRule>, key: string, rule: KeyRule): KeyRule {
    keyRules.set(key, rule);
    this.scope.cache.spend(key + rule.term.iri);
    return rule;
  }
}

/** The rules for a node, by its `type`. Members that are no names are the reader's to keep. */
export function rulesForType(scope: Scope, type: unknown, limits: Limits): NodeRules {
  if (type !== undefined) scope.cache.count("types", Array.isArray(type) ? type.length : 1, limits);
  const isOwnKey = type === undefined || (typeof type === "string" && type[0] !== "[");
  const key = isOwnKey ? type : JSON.stringify(namesIn(type));
  let rules = scope.rulesByType.get(key);
  if (rules === undefined) {
    rules = new NodeRules(scope, namesIn(type), limits);
    scope.rulesByType.set(key, rules);
  }
  return rules;
}

function namesIn(type: unknown): string[] {
  return toArray(type).filter((name): name is string => typeof name === "string" && name !== "");
}
