import { denotes, type Field } from "../field.js";
import type { Limits } from "../limits.js";
import { combinedShape, type Shape, shapeOf } from "../shape.js";
import { AS, prefixOf, sameMeaning, type Term } from "../term.js";
import type { AnyType } from "../type.js";
import { isBookkeeping, toArray } from "../value.js";
import type { Scope } from "./scope.js";

export type Terms = Readonly<Record<string, Term>>;

/** What to do with one key of a node. */
export interface Plan {
  readonly kind: "field" | "raw" | "id" | "handled" | "unsupported";
  /** The key in the document, and what it means there. */
  readonly name: string;
  readonly term: Term;
  /** The key in the value. */
  readonly key: string;
  /** Whether the two keys are the same, so that no other member of the node can have taken this one. */
  readonly direct: boolean;
  readonly field: Field | undefined;
  /** The field again, if a scalar that fits goes straight into it, with nothing to note. */
  readonly plain: Field | undefined;
  /** What the value's `$terms` must say about the key. */
  readonly record: Term | undefined;
  /** The plan that keeps the document's own term, for values that take their meaning from it, as bare scalars do. */
  readonly verbatim: Plan | undefined;
  /** Whether a context that could not be loaded may have defined the key. */
  readonly undeclared: boolean;
  /** The context of the key's values. */
  readonly scoped: unknown;
}

const UNSUPPORTED: readonly unknown[] = ["@graph", "@included", "@reverse", "@nest"];
const PLAIN_CONTAINERS: readonly unknown[] = [undefined, "@list", "@language", "@graph"];
const RESERVED: readonly string[] = ["id", "type", "toJSON"];

/** The prefix of the `$terms` keys for names that stand inside raw JSON. */
export const INSIDE = "/";

/** How the nodes of one type, or set of types, are read in one scope. Each decision is made once. */
export class Reading {
  /** With the types' own contexts applied. */
  readonly scope: Scope;
  readonly shape: Shape;
  readonly type: string | readonly string[] | undefined;
  /** The names in `type` that no known vocabulary has, as the document spells them. */
  readonly unknownTypes: readonly Term[];
  readonly terms: Terms | undefined;
  readonly undeclared: boolean;
  readonly plans: Map<string, Plan> = new Map();
  readonly #variants: Map<string, Plan> = new Map();
  readonly #implied: Map<AnyType, Reading> = new Map();
  readonly #rebuild: (implied: AnyType) => Reading;

  constructor(scope: Scope, names: readonly string[], limits: Limits, implied?: AnyType) {
    const { dictionary, bundled } = scope.cache;
    const types = new Set<AnyType>(toArray(implied));
    const unknownTypes: Term[] = [];
    const written = new Map<string, Term>();
    for (const name of names) {
      const term = scope.termOf(name);
      const known = dictionary.types.get(term.iri ?? "");
      if (known) types.add(known.type);
      else unknownTypes.push(term);
      // An alias keeps its IRI, so that the value says what the document said.
      const usual = known && (known.term.iri === term.iri || !known.term.name.includes(":")) ? known.term : term;
      const isTaken = (written.get(usual.name) ?? term).iri !== term.iri;
      const spelling = isTaken ? (term.iri ?? name) : usual.name;
      written.set(spelling, { name: spelling, iri: term.iri });
    }
    const [only, another] = types;
    this.shape = only && !another ? shapeOf(only) : combinedShape([...types]);
    this.type = written.size > 1 ? Object.freeze([...written.keys()]) : [...written.keys()][0];
    this.unknownTypes = unknownTypes;
    const foreign = [...written].filter(([name, term]) => bundled.terms.get(name)?.iri !== term.iri);
    this.terms = foreign.length
      ? Object.freeze({ ...this.shape.terms, ...Object.fromEntries(foreign) })
      : this.shape.terms;
    this.undeclared = names.some((name) => scope.context.term(name) === undefined);
    this.scope = names.toSorted().reduce((current, name) => {
      const scoped = scope.context.definition(name)?.scoped;
      return scoped === undefined ? current : current.confined().enter(scoped, limits);
    }, scope);
    this.#rebuild = (type) => new Reading(scope, names, limits, type);
    scope.cache.spend(names.join(), 2_000 + 200 * (names.length + (another ? this.shape.fields.size : 0)));
  }

  /** This reading for a node of no known type, in a place that implies one. */
  as(implied: AnyType): Reading {
    const reading = this.#implied.get(implied) ?? this.#rebuild(implied);
    this.#implied.set(implied, reading);
    return reading;
  }

  plan(name: string): Plan {
    let plan = this.plans.get(name);
    if (plan === undefined) {
      plan = this.#planFor(name, this.#termOf(name));
      this.plans.set(name, plan);
      this.scope.cache.spend(name + plan.term.iri);
    }
    return plan;
  }

  /** The plan for a key's values as if its term had another container, for a value that brings its own. */
  variant({ name, term }: Plan, container: string | undefined): Plan {
    const { container: _declared, ...rest } = term;
    const plan =
      this.#variants.get(`${container} ${name}`) ?? this.#planFor(name, container ? { ...rest, container } : rest);
    this.#variants.set(`${container} ${name}`, plan);
    return plan;
  }

  /** The plan for keeping a key's values as they are, because another key has taken their field. */
  displaced({ name, term }: Plan): Plan {
    return this.#planFor(name, term, true);
  }

  /** An undeclared name is taken for the type's own property, else for any known one that could be meant. */
  #termOf(name: string): Term {
    const own = this.shape.fields.get(name)?.term;
    const known = this.scope.cache.dictionary.fieldsByKey.get(name);
    const unlikely = known && this.#isOutOfPlace(known) ? this.scope.context.undeclared(name) : undefined;
    return this.scope.termOf(name, own?.name === name ? own : unlikely);
  }

  /** Servers reuse plain words: the `state` of a `Follow` is not that of a PeerTube video. */
  #isOutOfPlace({ key, bundled, definition }: Field): boolean {
    const { lineage, fields } = this.shape;
    return bundled && lineage.length > 0 && !fields.has(key) && !definition.iri.startsWith(AS);
  }

  #planFor(name: string, declared: Term, raw = false): Plan {
    const { context } = this.scope;
    const { iri } = declared;
    const direction = declared.coercion === undefined && declared.direction === undefined && context.direction;
    const term: Term = direction ? { ...declared, direction } : declared;
    const field = raw || term.reverse ? undefined : this.#fieldFor(term);
    const key = field?.key ?? this.#keyFor(name, term, raw);
    const [record, ownTerm] = field ? this.#recordsFor(field, term) : [withoutFieldMark(term)];
    let kind: Plan["kind"] = field ? "field" : "raw";
    if (iri === "@id") kind = "id";
    if (iri === "@type" || name === "@context") kind = "handled";
    if (term.reverse || UNSUPPORTED.includes(iri)) kind = "unsupported";
    const undeclared = context.unloaded !== undefined && context.term(name) === undefined && kind !== "id";
    const scoped = context.definition(name)?.scoped;
    const direct = key === name;
    const needsCare = record || ownTerm || undeclared || scoped || field?.isMap || term.coercion === "@vocab";
    const plain = direct && !needsCare ? field : undefined;
    const plan: Plan = { kind, name, term, key, direct, field, plain, record, verbatim: undefined, undeclared, scoped };
    return ownTerm ? { ...plan, verbatim: { ...plan, record: ownTerm } } : plan;
  }

  /** A type's own field comes first, and a foreign field never takes the key of one. */
  #fieldFor(term: Term): Field | undefined {
    if (term.iri === null || !PLAIN_CONTAINERS.includes(term.container)) return undefined;
    const [isList, isMap] = [term.container === "@list", term.container === "@language"];
    const { fields } = this.shape;
    const known = (this.scope.cache.dictionary.fields.get(term.iri) ?? []).toReversed();
    const own = [fields.get(term.name), ...known.map(({ key }) => fields.get(key))];
    // A member is never renamed to a field that its type does not have.
    const isRenamed = (field: Field): boolean => field.term.name !== term.name && !term.name.includes(":");
    const others = known.filter((field) => !fields.has(field.key) && !(this.#isOutOfPlace(field) && isRenamed(field)));
    const candidates = [...own, ...others].filter(
      (field): field is Field =>
        field !== undefined && denotes(term, field) && field.isMap === isMap && (field.many || !isList),
    );
    const fitting = candidates.filter(({ definition }) => isList === (definition.ordered === true));
    const named = (field: Field): boolean => field.term.name === term.name;
    return fitting.find(named) ?? fitting[0] ?? candidates.find(named) ?? candidates[0];
  }

  /** A foreign member that would pass for a known one is kept under its IRI. */
  #keyFor(name: string, { iri }: Term, displaced: boolean): string {
    const isTaken =
      displaced ||
      RESERVED.includes(name) ||
      isBookkeeping(name) ||
      name.startsWith(INSIDE) ||
      this.shape.fields.has(name) ||
      this.scope.cache.bundled.fieldsByKey.has(name);
    return isTaken && iri !== "@id" ? `${iri?.includes(":") ? iri : "_:"} ${name}` : iri === "@id" ? "id" : name;
  }

  /** A prefixed name or a full IRI with no definition of its own is just another spelling of the field's term. */
  #recordsFor(field: Field, term: Term): [Term | undefined, Term | undefined] {
    const usual = field.term;
    const isSpelling = term.name.includes(":") && this.scope.context.definition(term.name) === undefined;
    const { name, field: mark = "bare" } = usual;
    const changed: Term = { ...term, name: term.iri !== usual.iri && prefixOf(usual) ? field.key : name, field: mark };
    const isShared = field.bundled || this.shape.terms?.[field.key] === usual;
    if (sameMeaning(term, usual)) return [isShared ? undefined : usual, undefined];
    if (term.iri !== usual.iri || (term.container !== usual.container && !(isSpelling && !term.container))) {
      return [isSpelling && usual.coercion ? { ...changed, coercion: usual.coercion } : changed, undefined];
    }
    return [isShared ? undefined : usual, isSpelling && !term.direction ? undefined : changed];
  }
}

export function withoutFieldMark({ field: _mark, ...term }: Term): Term {
  return term;
}

/** The reading for a node, by its `type`. Members that are no names are the reader's to keep. */
export function readingOf(scope: Scope, type: unknown, limits: Limits): Reading {
  if (typeof type === "string" && type[0] !== "[") {
    const known = scope.readings.get(type);
    if (known) return known;
  }
  const names = toArray(type).filter((name): name is string => typeof name === "string" && name !== "");
  const key = typeof type === "string" && type[0] !== "[" ? type : names.length > 0 ? JSON.stringify(names) : undefined;
  const reading = scope.readings.get(key) ?? new Reading(scope, names, limits);
  scope.readings.set(key, reading);
  return reading;
}
