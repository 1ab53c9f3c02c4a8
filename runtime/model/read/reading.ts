import { brief } from "../brief.js";
import { fallbacksOf } from "../fallback.js";
import type { Limits } from "../limits.js";
import { combinedShape, type Shape, shapeOf } from "../shape.js";
import { sizeOf, type Term } from "../term.js";
import type { AnyType } from "../type.js";
import { toArray } from "../value.js";
import { makePlan, type Plan, termOfKey } from "./plan.js";
import type { Scope } from "./scope.js";
import { UsualSet } from "./usual-plans.js";

type Terms = Readonly<Record<string, Term>>;

/** How the nodes of one type, or set of types, are read in one scope. Each decision is made once. */
export class Reading {
  /** With the types' own contexts applied. */
  readonly scope: Scope;
  readonly shape: Shape;
  readonly type: string | readonly string[] | undefined;
  /** The names in `type` that no known vocabulary has, as the document spells them. */
  readonly unknownTypes: ReadonlySet<string>;
  readonly terms: Terms | undefined;
  readonly undeclared: boolean;
  /** Whether every type that it names is unknown. */
  readonly isForeign: boolean;
  /** The characters that writing a node's types and language may take. */
  readonly size: number;
  readonly #plans: Map<string, Plan> = new Map();
  readonly #usual: UsualSet;
  readonly #variants: Map<string, Plan> = new Map();
  readonly #implied: Map<AnyType, Reading> = new Map();
  readonly #rebuild: (implied: AnyType) => Reading;

  constructor(scope: Scope, names: readonly string[], limits: Limits, implied?: AnyType) {
    const { dictionary, bundled } = scope.cache;
    this.#usual = new UsualSet(scope.cache.usualPlans);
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
      const spelling = isTaken ? (term.iri ?? name) : usual.name;
      written.set(spelling, { ...known?.term, name: spelling, iri: term.iri });
    }
    // The writer adds a type's fallbacks again, so a parsed value has the same `type` as a created one.
    for (const { name, iri } of [...written.values()].flatMap(fallbacksOf)) {
      if (written.get(name)?.iri === iri) written.delete(name);
    }
    const [only, another] = types;
    this.shape = only && !another ? shapeOf(only) : combinedShape([...types]);
    this.type = written.size > 1 ? Object.freeze([...written.keys()]) : [...written.keys()][0];
    const foreign = [...written].filter(([name, term]) => bundled.terms.get(name)?.iri !== term.iri);
    this.unknownTypes = unknownTypes;
    this.isForeign = names.length > 0 && names.every((name) => unknownTypes.has(name));
    this.size = foreign.reduce((sum, [, term]) => sum + sizeOf(term), scope.context.language?.length ?? 0);
    this.terms = foreign.length
      ? Object.freeze(brief({ ...this.shape.terms, ...Object.fromEntries(foreign) }))
      : this.shape.terms;
    this.undeclared = names.some((name) => scope.context.term(name) === undefined);
    this.scope = names.toSorted().reduce((current, name) => {
      const scoped = scope.context.definition(name)?.scoped;
      return scoped === undefined ? current : current.confined().enterScoped(scoped, limits);
    }, scope);
    this.#rebuild = (type) => new Reading(scope, names, limits, type);
    scope.cache.spend(names.join(), 2_000 + 200 * (names.length + (another ? this.shape.fields.size : 0)));
  }

  /** This reading for a node of no known type, in a place that implies one. */
  as(implied: AnyType): Reading {
    let reading = this.#implied.get(implied);
    if (reading === undefined) {
      reading = this.#rebuild(implied);
      this.#implied.set(implied, reading);
    }
    return reading;
  }

  plan(name: string): Plan {
    const known = this.#usual.get(name) ?? this.#plans.get(name);
    if (known !== undefined) return known;
    const plan = makePlan(this, name, termOfKey(this, name));
    return this.#usual.add(plan) ? plan : this.#remember(this.#plans, name, plan);
  }

  /** The plan for a key's values as if its term had another container, for a value that brings its own. */
  variant({ name, term }: Plan, container: string | undefined): Plan {
    const key = `${container} ${name}`;
    const { container: _declared, ...rest } = term;
    const changed = container ? { ...rest, container } : rest;
    return this.#variants.get(key) ?? this.#remember(this.#variants, key, makePlan(this, name, changed));
  }

  displaced({ name, term }: Plan): Plan {
    return makePlan(this, name, term, true);
  }

  #remember(plans: Map<string, Plan>, key: string, plan: Plan): Plan {
    plans.set(key, plan);
    this.scope.cache.spend(key + plan.term.iri);
    return plan;
  }
}

/** The reading for a node, by its `type`. Members that are no names are the reader's to keep. */
export function readingOf(scope: Scope, type: unknown, limits: Limits): Reading {
  const isOwnKey = type === undefined || (typeof type === "string" && type[0] !== "[");
  const key = isOwnKey ? type : JSON.stringify(namesIn(type));
  let reading = scope.readings.get(key);
  if (reading === undefined) {
    reading = new Reading(scope, namesIn(type), limits);
    scope.readings.set(key, reading);
  }
  return reading;
}

function namesIn(type: unknown): string[] {
  return toArray(type).filter((name): name is string => typeof name === "string" && name !== "");
}
