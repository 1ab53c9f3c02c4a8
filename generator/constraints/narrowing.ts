import { BOUNDS, type Constant } from "../../runtime/model/constraints/constraint.js";
import { literalKindOf } from "../../runtime/model/definitions.js";
import { lineageOf } from "../ontology/hierarchy.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";
import type { OntologyConstraint, PropertyConstraint } from "./model.js";

/** One member of the union that is a field's item type. */
export type Alternative =
  | { readonly kind: "string" | "number" | "boolean"; readonly value?: Constant }
  /** An object of all these classes; with none, any object. */
  | { readonly kind: "object"; readonly classes: readonly OntologyClass[] };

type Primitive = Exclude<Alternative["kind"], "object">;

function primitiveOf(datatype: string): Primitive {
  const kind = literalKindOf(datatype);
  return kind === "integer" || kind === "number" ? "number" : kind === "boolean" ? "boolean" : "string";
}

function constant(value: Constant): Alternative {
  return { kind: typeof value as Primitive, value };
}

/** What a plain field may hold. */
function alternativesIn({ range }: OntologyProperty): Alternative[] {
  const { classes, datatypes, members, closed } = range;
  if (closed) return members.map(({ value }) => constant(value));
  const isOpen = classes === undefined && datatypes.length === 0;
  const kinds: Primitive[] = isOpen ? ["string", "number", "boolean"] : datatypes.map(primitiveOf);
  const objects = isOpen || classes?.length === 0 ? [[]] : (classes?.map((type) => [type]) ?? []);
  return [
    ...[...new Set<Primitive>(classes ? ["string", ...kinds] : kinds)].map((kind) => ({ kind })),
    ...objects.map((each): Alternative => ({ kind: "object", classes: each })),
  ];
}

/** An IRI may stand for an object of any class, so strings stay. */
function ofClass(alternatives: readonly Alternative[], type: OntologyClass): Alternative[] {
  const objects = alternatives.filter((each) => each.kind === "object");
  const lineage = lineageOf(type);
  const isWithin = objects.some(({ classes }) => classes.every((each) => lineage.has(each)));
  const narrowed = isWithin
    ? [[type]]
    : objects.map(({ classes }) => (classes.some((each) => lineageOf(each).has(type)) ? classes : [type, ...classes]));
  return [
    ...alternatives.filter(({ kind }) => kind === "string"),
    ...narrowed.map((classes): Alternative => ({ kind: "object", classes })),
  ];
}

/** An object is listed by its id, so objects stay if a string is listed. */
function among(alternatives: readonly Alternative[], values: readonly Constant[]): Alternative[] {
  return alternatives.flatMap((each) => {
    if (each.kind === "object") return values.some((value) => typeof value === "string") ? [each] : [];
    return values.filter((value) => typeof value === each.kind && (each.value ?? value) === value).map(constant);
  });
}

/** What is left of some alternatives once each value passes a constraint's tests. */
function narrow(
  alternatives: readonly Alternative[],
  constraint: OntologyConstraint,
  open: readonly OntologyConstraint[] = [],
): readonly Alternative[] {
  const { datatype, nodeKind, or, and = [], node } = constraint;
  const within = (given: readonly Alternative[], part: OntologyConstraint): readonly Alternative[] =>
    part.path || open.includes(part) ? given : narrow(given, part, [...open, constraint]);
  let left = alternatives;
  const keep = (...kinds: Alternative["kind"][]): void => {
    left = left.filter(({ kind }) => kinds.includes(kind));
  };
  // A field that takes any value holds text with a language as an object.
  const isOpen = left.some((each) => each.kind === "object" && each.classes.length === 0) && left.length > 2;
  const text = isOpen ? (["string", "object"] as const) : (["string"] as const);
  if (datatype) keep(...(datatype === "langString" ? text : [primitiveOf(datatype)]));
  for (const name of BOUNDS) if (name in constraint) keep(typeof constraint[name] === "number" ? "number" : "string");
  if (nodeKind && !nodeKind.includes("literal")) keep("string", "object");
  if (nodeKind?.every((kind) => kind === "literal")) keep(...text, "number", "boolean");
  if (constraint.class) left = ofClass(left, constraint.class);
  if (constraint.in) left = among(left, constraint.in);
  if (or) left = or.flatMap((part) => within(left, part));
  return [...and, ...(node ? [node.constraint] : [])].reduce(within, left);
}

/** How a field of `Valid<T>` differs from the plain one. */
export interface FieldFacts {
  /** `required` if the field must be there, and `text` if either it or its language map must. */
  readonly presence: "required" | "text" | undefined;
  /** It is an array of one value at most. */
  readonly isSingle: boolean;
  /** What it may hold, if that is less than the plain field may. */
  readonly narrowed: readonly Alternative[] | undefined;
}

/** A text that is the same for two lists just if they make the same type. */
export function signatureOf(alternatives: readonly Alternative[]): string {
  const keyOf = (each: Alternative): string =>
    each.kind === "object" ? each.classes.map(({ name }) => name).join("&") : `${each.kind} ${each.value}`;
  return [...new Set(alternatives.map(keyOf))].sort().join("\n");
}

/** What those among some constraints that are on a property tell the compiler about its field. */
export function factsOf(property: OntologyProperty, constraints: readonly PropertyConstraint[]): FieldFacts {
  const { range, coercion, functional } = property;
  const own = constraints.filter(({ path }) => path === property);
  const isRequired = own.some(({ minCount, hasValue }) => minCount || hasValue !== undefined);
  // A text may be given in its map alone, unless it must be a plain string.
  const mayBeInMap = range.text && !own.some(({ datatype }) => datatype === "string");
  const presence = isRequired ? (mayBeInMap ? "text" : "required") : undefined;
  if (range.text || coercion === "@json") return { presence, isSingle: false, narrowed: undefined };
  const plain = alternativesIn(property);
  const narrowed = own.reduce<readonly Alternative[]>((left, constraint) => narrow(left, constraint), plain);
  return {
    presence,
    isSingle: isRequired && !functional && own.some(({ maxCount, counting }) => maxCount === 1 && !counting),
    narrowed: signatureOf(narrowed) === signatureOf(plain) ? undefined : narrowed,
  };
}
