import { BOUNDS, type Constant, type PatternSource } from "../../runtime/model/constraints/constraint.js";
import { type Expression, parsePattern } from "../../runtime/model/constraints/pattern-syntax.js";
import { datatypeTest, instantOf } from "../../runtime/model/constraints/tests.js";
import { literalKindOf } from "../../runtime/model/definitions.js";
import type { Json } from "../../runtime/model/value.js";
import type { OntologyConstraint, PropertyConstraint } from "./model.js";

// Values for the examples on a namespace's page, which should meet the constraints that stand beside them.

const CHARACTERS: readonly string[] = [
  ..."1aA-_ ",
  ...Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index)),
];
const DAY = 86_400_000;

/** A short text that a pattern matches. An open repeat is taken `stretch` more times, to reach a length. */
function textMatching({ source, flags = "" }: PatternSource, stretch: number): string {
  const textOf = (expression: Expression | undefined): string => {
    switch (expression?.kind) {
      case "atom": {
        const atom = new RegExp(expression.source, `u${flags}`);
        return CHARACTERS.find((character) => atom.test(character)) ?? expression.source;
      }
      case "sequence":
        return expression.parts.map(textOf).join("");
      case "choice":
        return textOf(expression.parts[0]);
      case "repeat":
        return textOf(expression.part).repeat(Math.min(expression.min + stretch, expression.max));
      default:
        return "";
    }
  };
  return textOf(parsePattern(source));
}

function fittedText(text: string, { pattern, minLength = 0, maxLength }: OntologyConstraint): string {
  if (pattern === undefined) return text.padEnd(Math.min(minLength, 1_000), "…").slice(0, maxLength);
  const candidates = Array.from({ length: Math.min(minLength, 100) + 1 }, (_, stretch) =>
    textMatching(pattern, stretch),
  );
  return candidates.find(({ length }) => length >= minLength) ?? text;
}

function fittedNumber(number: number, constraint: OntologyConstraint, unit: number): number {
  const [low = -Infinity, above = -Infinity, high = Infinity, below = Infinity] = BOUNDS.map((name) => {
    const bound = constraint[name];
    return typeof bound === "string" ? instantOf(bound) : bound;
  });
  const candidates = [
    number,
    low,
    above + unit,
    high,
    below - unit,
    (Math.max(low, above) + Math.min(high, below)) / 2,
  ];
  return candidates.find((each) => each >= low && each > above && each <= high && each < below) ?? number;
}

function fittedItem(sample: Json, constraint: OntologyConstraint, sampleOf: (datatype: string) => Json): Json {
  const { datatype, or = [], and = [] } = constraint;
  if (constraint.in?.length) return constraint.in[0] as Constant;
  const bound = BOUNDS.map((name) => constraint[name]).find((each) => each !== undefined);
  let item = datatype && !datatypeTest(datatype)(sample, undefined) ? sampleOf(datatype) : sample;
  if (typeof bound === "number") item = fittedNumber(typeof item === "number" ? item : bound, constraint, 1);
  else if (typeof bound === "string") {
    const date = new Date(fittedNumber(instantOf(item), constraint, DAY) || instantOf(bound)).toISOString();
    item = literalKindOf(datatype ?? "") === "dateTime" || bound.includes("T") ? date : date.slice(0, 10);
  } else if (typeof item === "string") item = fittedText(item, constraint);
  const parts = [...or.slice(0, 1), ...and].filter(({ path }) => !path);
  return parts.reduce((fitted, part) => fittedItem(fitted, part, sampleOf), item);
}

/** A property's sample values, changed and added to so as to meet its constraints as far as simple means can. */
export function fittedSamples(
  sample: Json,
  constraints: readonly PropertyConstraint[],
  sampleOf: (datatype: string) => Json,
): Json[] {
  const wanted = constraints.flatMap(({ hasValue }) => hasValue ?? []);
  const tests = constraints.flatMap((each) => (each.counting && each.minCount ? [each, each.counting] : [each]));
  // A datatype starts the sample afresh, so those go first.
  tests.sort((a, b) => Number(!a.datatype) - Number(!b.datatype));
  const listed = tests.find((each) => each.in)?.in;
  const count = Math.min(Math.max(1, ...constraints.map(({ minCount = 0 }) => minCount)), 10);
  const others = Array.from({ length: count }, (_, index): Json => {
    const item = tests.reduce((fitted, each) => fittedItem(fitted, each, sampleOf), sample);
    if (index === 0) return item;
    return listed?.[index] ?? (typeof item === "number" ? item + index : `${item}${index}`);
  });
  return [...new Set<Json>([...wanted, ...others])].slice(0, Math.max(count, wanted.length));
}
