import { quote } from "../validate/problem.js";
import { BOUNDS, type ConstraintOf, type NodeKind, type PatternSource } from "./constraint.js";

// Constraints in words, for messages and for documentation. Each phrase completes "It must be …".

type Named = { readonly name: string };
type Described = ConstraintOf<{ property: Named; class: Named; shape: Named; pattern: PatternSource }>;

const KINDS: Readonly<Record<NodeKind, string>> = {
  iri: "an IRI or an object with an id",
  blank: "an object without an id",
  literal: "a literal",
};

const COMPARISONS: Readonly<Record<(typeof BOUNDS)[number], readonly [number: string, date: string]>> = {
  minInclusive: ["at least", "no earlier than"],
  minExclusive: ["more than", "later than"],
  maxInclusive: ["at most", "no later than"],
  maxExclusive: ["less than", "earlier than"],
};

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A count with its bounds, as in "at least 1 value". */
function describeSpan(least: number | undefined, most: number | undefined, noun: string): string | undefined {
  if (most === undefined) return least ? `at least ${counted(least, noun)}` : undefined;
  if (least === most || most === 0) return most === 0 ? `no ${noun}` : `exactly ${counted(most, noun)}`;
  return least ? `${least} to ${counted(most, noun)}` : `at most ${counted(most, noun)}`;
}

/** How many values there must be, or nothing if any number will do. */
export function describeCount({ minCount, maxCount, counting }: Described): string | undefined {
  const span = describeSpan(minCount, maxCount, "value");
  return span && counting
    ? `${span} that ${(maxCount ?? minCount ?? 0) > 1 ? "are" : "is"} ${describe(counting)}`
    : span;
}

/** A phrase for each test that a value must pass. */
function describeTests(constraint: Described): string[] {
  const { datatype, nodeKind, pattern, or, and = [], node } = constraint;
  const length = describeSpan(constraint.minLength, constraint.maxLength, "character");
  return [
    datatype && (datatype === "langString" ? "text" : `of type ${datatype}`),
    constraint.class && `of type ${constraint.class.name}`,
    nodeKind?.map((kind) => KINDS[kind]).join(" or "),
    ...BOUNDS.map((name) => {
      const bound = constraint[name];
      return bound !== undefined && `${COMPARISONS[name][typeof bound === "number" ? 0 : 1]} ${bound}`;
    }),
    length && (constraint.maxLength === 0 ? "empty" : `${length} long`),
    pattern && `a match for /${pattern.source}/${pattern.flags ?? ""}`,
    constraint.in &&
      `${constraint.in.length === 1 ? "" : "one of "}${constraint.in.map(quote).join(", ") || "nothing"}`,
    or && `either ${or.map((each) => `(${describe(each)})`).join(" or ")}`,
    ...and.map(describe),
    node && `in the shape ${node.name.replace("$shape$", "")}`,
  ].filter((phrase) => typeof phrase === "string");
}

/** What a constraint with a `path` asks of that property, as in "exactly 1 value, each at most 5". */
export function describeValues(constraint: Described): string {
  const { hasValue, maxCount, counting } = constraint;
  const tests = describeTests(constraint).join(" and ");
  const parts = [
    describeCount(constraint),
    hasValue !== undefined && `the value ${quote(hasValue)}`,
    tests && (maxCount === 1 && !counting ? tests : `each value ${tests}`),
  ];
  return parts.filter(Boolean).join(", ") || "any values";
}

/** What a constraint asks of the value that it is applied to. */
export function describe(constraint: Described): string {
  if (constraint.path) return `an object whose ${constraint.path.name} has ${describeValues(constraint)}`;
  return describeTests(constraint).join(" and ") || "anything";
}
