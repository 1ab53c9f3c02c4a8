import type { Constant, NodeKind } from "../../runtime/model/constraints/constraint.js";
import { definePattern } from "../../runtime/model/constraints/pattern.js";
import { instantOf } from "../../runtime/model/constraints/tests.js";
import { literalKindOf } from "../../runtime/model/definitions.js";
import { consequencesOf, disjunctionOf, type NodeShape, type OntologyConstraint } from "../constraints/model.js";
import { lineageOf } from "../ontology/hierarchy.js";
import type { OntologyProperty, Term } from "../ontology/model.js";

// Whether some constraints imply another. The answer errs towards no, so that a change is never wrongly called safe.

type Constraint = OntologyConstraint;

/** Whether each value of one datatype is a value of another, as `validate` checks them. */
export function isSubDatatype(inner: string, outer: string): boolean {
  const kind = literalKindOf(inner);
  if (inner === outer) return true;
  if (outer === "string") return kind === "string" && inner !== "langString";
  if (literalKindOf(outer) === "number") return kind === "integer" || kind === "number";
  if (outer === "nonNegativeInteger") return inner === "positiveInteger" || inner.startsWith("unsigned");
  return outer === "integer" && kind === "integer";
}

const INTEGER_BOUNDS: Readonly<Record<string, Constraint>> = {
  positiveInteger: { minInclusive: 1 },
  nonNegativeInteger: { minInclusive: 0 },
  nonPositiveInteger: { maxInclusive: 0 },
  negativeInteger: { maxInclusive: -1 },
};

/** Whether the given bounds on one side keep a value within the wanted one. `sign` is 1 for minimums, -1 for maximums. */
function isBounded(given: readonly Constraint[], wanted: Constraint, sign: 1 | -1): boolean {
  const isInteger = given.some(({ datatype }) => datatype && literalKindOf(datatype) === "integer");
  const limitsOf = (constraint: Constraint): { at: number; isDate: boolean; isStrict: boolean }[] => {
    const { minInclusive, minExclusive, maxInclusive, maxExclusive } = constraint;
    return (sign > 0 ? [minInclusive, minExclusive] : [maxInclusive, maxExclusive]).flatMap((bound, index) => {
      if (bound === undefined) return [];
      const [isDate, isStrict] = [typeof bound === "string", index > 0];
      const at = sign * (typeof bound === "string" ? instantOf(bound) : bound);
      if (!isInteger || isDate) return [{ at, isDate, isStrict }];
      return [{ at: isStrict ? Math.floor(at) + 1 : Math.ceil(at), isDate, isStrict: false }];
    });
  };
  const known = given.flatMap((each) => [each, INTEGER_BOUNDS[each.datatype ?? ""] ?? {}]).flatMap(limitsOf);
  return limitsOf(wanted).every((limit) =>
    known.some(
      ({ at, isDate, isStrict }) =>
        isDate === limit.isDate && (at > limit.at || (at === limit.at && (isStrict || !limit.isStrict))),
    ),
  );
}

/** What is known of a value that is one constant, as far as a wanted constraint may ask. */
function describing(value: Constant, { pattern, in: listed }: Constraint): Constraint {
  const text = String(value);
  const { length } = [...text];
  const isMatch = pattern !== undefined && definePattern(pattern).test(text);
  const datatype = Number.isInteger(value) ? "integer" : "decimal";
  return {
    ...(listed?.includes(value) && { in: listed }),
    ...(!text.startsWith("_:") && { minLength: length, maxLength: length, ...(isMatch && { pattern }) }),
    ...(typeof value === "number" && { datatype, minInclusive: value, maxInclusive: value }),
    ...(typeof value === "boolean" && { datatype: "boolean" }),
  };
}

/** Whether a constraint keeps a value to some kinds of node. */
function keepsTo(kinds: readonly NodeKind[], { nodeKind, datatype, class: type }: Constraint): boolean {
  if (datatype && datatype !== "anyURI" && kinds.includes("literal")) return true;
  if (type && kinds.includes("iri") && kinds.includes("blank")) return true;
  return nodeKind?.every((kind) => kinds.includes(kind)) === true;
}

/** What the tests of a constraint with a path ask of each value. */
function testsOf({
  path: _path,
  minCount: _min,
  maxCount: _max,
  counting: _counting,
  hasValue: _value,
  ...tests
}: Constraint): Constraint {
  return tests;
}

/** What any valid value of a property is. An object in a range need not state its type, so classes tell little. */
function premisesOf({
  range: { classes, datatypes, members, closed, text },
  constraints = [],
}: OntologyProperty): Constraint[] {
  const kinds: Constraint[] = [
    ...datatypes.map((datatype) => ({ datatype })),
    ...(classes ? [{ nodeKind: ["iri", "blank"] } as const] : []),
    ...(text ? [{ datatype: "langString" }] : []),
  ];
  return [
    kinds.length > 0 ? disjunctionOf(kinds) : {},
    closed ? { in: members.map(({ value }) => value) } : {},
    ...constraints.map(testsOf),
  ];
}

/** Decides implications from the constraints of one version to those of the other. */
export class Implication {
  readonly #keyOf: (term: Term) => string;
  /** A property as the version of the given constraints has it, if it does. */
  readonly #asGiven: (property: OntologyProperty) => OntologyProperty | undefined;
  /** The choices whose cases are being tried, so that none is tried within itself. */
  readonly #openChoices = new Set<readonly Constraint[]>();
  /** The pairs of shapes that are taken to imply while their parts are compared, since shapes may recur. */
  #assumed: (readonly [NodeShape | undefined, NodeShape])[] = [];

  constructor(keyOf: (term: Term) => string, asGiven: (property: OntologyProperty) => OntologyProperty | undefined) {
    this.#keyOf = keyOf;
    this.#asGiven = asGiven;
  }

  /** Whether every value that meets all of `stated` meets `wanted`. */
  holds(stated: readonly Constraint[], wanted: Constraint): boolean {
    const given = consequencesOf(stated);
    if (wanted.path ? this.#holdsOnPath(given, wanted, wanted.path) : this.#holdsOnValue(given, wanted)) return true;
    // Failing that, it holds if it does in each case of a choice that the given constraints leave.
    const onValue = given.filter(({ path }) => !path);
    const choice = onValue.flatMap(({ or }) => (or ? [or] : [])).find((or) => !this.#openChoices.has(or));
    if (choice !== undefined) {
      this.#openChoices.add(choice);
      const isProved = choice.every((each) => this.holds([...given, each], wanted));
      this.#openChoices.delete(choice);
      return isProved;
    }
    const holdsFor = (value: Constant): boolean => this.#holdsForConstant(value, onValue, wanted);
    return !wanted.path && onValue.some((each) => each.in?.every(holdsFor));
  }

  #holdsForConstant(value: Constant, given: readonly Constraint[], { or, ...wanted }: Constraint): boolean {
    if (wanted.path || !this.#holdsOnValue([...given, describing(value, wanted)], wanted)) return false;
    return or === undefined || or.some((each) => this.#holdsForConstant(value, given, each));
  }

  #holdsOnPath(all: readonly Constraint[], wanted: Constraint, path: OntologyProperty): boolean {
    const { minCount = 0, maxCount = Infinity, counting, hasValue } = wanted;
    const given = all.filter((each) => each.path && this.#keyOf(each.path) === this.#keyOf(path));
    const property = this.#asGiven(path);
    const hasNoValues = property === undefined || given.some((each) => each.maxCount === 0 && !each.counting);
    if (hasNoValues) return minCount === 0 && hasValue === undefined;
    const each = [...given.map(testsOf), ...premisesOf(property)];
    const givesEnough = (other: Constraint): boolean =>
      Math.max(other.minCount ?? 0, !other.counting && other.hasValue !== undefined ? 1 : 0) >= minCount &&
      (!counting || this.holds([...each, other.counting ?? {}], counting));
    const allowsNoMore = (other: Constraint): boolean =>
      (other.maxCount ?? Infinity) <= maxCount &&
      (!other.counting || this.holds([...each, counting ?? {}], other.counting));
    const most = property.functional && !property.range.text ? 1 : Infinity;
    return (
      (minCount === 0 || given.some(givesEnough)) &&
      (most <= maxCount || given.some(allowsNoMore)) &&
      (hasValue === undefined || given.some((other) => other.hasValue === hasValue)) &&
      this.holds(each, testsOf(wanted))
    );
  }

  #holdsOnValue(all: readonly Constraint[], wanted: Constraint): boolean {
    const given = all.filter(({ path }) => !path);
    const { datatype, nodeKind, minLength, maxLength, pattern, or, and = [], node } = wanted;
    const type = wanted.class && this.#keyOf(wanted.class);
    const some = (test: (constraint: Constraint) => unknown): boolean => given.some(test);
    return (
      (!datatype || some((each) => each.datatype && isSubDatatype(each.datatype, datatype))) &&
      (!type || some((each) => each.class && Array.from(lineageOf(each.class), this.#keyOf).includes(type))) &&
      (!nodeKind || some((each) => keepsTo(nodeKind, each))) &&
      isBounded(given, wanted, 1) &&
      isBounded(given, wanted, -1) &&
      (minLength === undefined || some((each) => (each.minLength ?? -1) >= minLength)) &&
      (maxLength === undefined || some((each) => (each.maxLength ?? Infinity) <= maxLength)) &&
      (!pattern || some((each) => each.pattern?.source === pattern.source && each.pattern.flags === pattern.flags)) &&
      (!wanted.in || some((each) => each.in?.every((value) => wanted.in?.includes(value)))) &&
      (!or || some((each) => each.or && this.#coversCases(each.or, or)) || or.some((each) => this.holds(all, each))) &&
      and.every((each) => this.holds(all, each)) &&
      (!node ||
        [...given.flatMap((each) => each.node ?? []), undefined].some((shape) => this.#fitsShape(all, shape, node)))
    );
  }

  #coversCases(cases: readonly Constraint[], or: readonly Constraint[]): boolean {
    return cases.every((given) => or.some((wanted) => this.holds([given], wanted)));
  }

  /** Whether a given shape implies the wanted one or, with no given shape, whether all the given constraints do. */
  #fitsShape(all: readonly Constraint[], given: NodeShape | undefined, wanted: NodeShape): boolean {
    const earlier = this.#assumed;
    if (earlier.some(([a, b]) => a === given && b === wanted)) return given !== undefined;
    this.#assumed = [...earlier, [given, wanted]];
    const isProved = this.holds(given ? [given.constraint] : all, wanted.constraint);
    if (!isProved || !given) this.#assumed = earlier;
    return isProved;
  }
}
