import type { PatternSource } from "../../runtime/model/constraints/constraint.js";
import { Module } from "../emit/module.js";
import { docs, list, literal, object } from "../emit/text.js";
import type { VocabularyModule } from "../emit/vocabulary-module.js";
import { fieldsOf } from "../ontology/hierarchy.js";
import { asIdentifier, isIdentifier } from "../ontology/identifiers.js";
import { termsOf } from "../ontology/known.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import type { OutputFile } from "../write/output.js";
import { type NodeShape, type OntologyConstraint, propertyConstraintsIn, shapesIn } from "./model.js";
import { type Alternative, type FieldFacts, factsOf } from "./narrowing.js";

/** A shape's constant. `$` keeps it apart from the vocabulary's terms, and `$shape$` from the module's other helpers. */
function constantOf({ name }: NodeShape): string {
  return `$shape$${name}`;
}

function lines(open: string, items: readonly string[], close: string): string {
  const line = items.join(", ");
  if (line.length <= 100 && !line.includes("\n")) return open + line + close;
  return `${open.trim()}\n${items.map((item) => `  ${item.replaceAll("\n", "\n  ")},\n`).join("")}${close.trim()}`;
}

function members(entries: readonly (readonly [string, string])[]): string {
  return lines(
    "{ ",
    entries.map(([key, value]) => `${isIdentifier(key) ? key : literal(key)}: ${value}`),
    " }",
  );
}

function codeOf(module: VocabularyModule, constraint: OntologyConstraint): string {
  const code = (key: string, value: unknown): string => {
    if (key === "path" || key === "class") return module.descriptorOf(value as Term);
    if (key === "node") return constantOf(value as NodeShape);
    if (key === "counting") return codeOf(module, value as OntologyConstraint);
    if (key === "or" || key === "and") return listOf(module, value as OntologyConstraint[]);
    if (key !== "pattern") return Array.isArray(value) ? list("[", value.map(literal), "]") : literal(value as string);
    const pattern = Object.entries(value as PatternSource).map(([name, text]) => [name, literal(text)] as const);
    return `${module.helper("definePattern", "value")}(${members(pattern)})`;
  };
  return members(Object.entries(constraint).map(([key, value]) => [key, code(key, value)]));
}

function listOf(module: VocabularyModule, constraints: readonly OntologyConstraint[]): string {
  return lines(
    "[",
    constraints.map((each) => codeOf(module, each)),
    "]",
  );
}

/** The `constraints` member of an extension's descriptor. */
export function constraintsThunk(module: VocabularyModule, { constraints }: Term): string | undefined {
  if (constraints === undefined) return undefined;
  return `() => ${module.helper("defineConstraints", "value")}(${listOf(module, constraints)})`;
}

/** Adds a constant for each shape that the constraints of the module's classes lead to. */
export function addShapes(module: VocabularyModule): void {
  for (const shape of shapesIn(module.ontology.classes.flatMap(({ constraints = [] }) => constraints))) {
    module.constant({
      name: constantOf(shape),
      isExported: false,
      type: `() => ${module.helper("Constraint")}`,
      initializer: `() => (${codeOf(module, shape.constraint)})`,
    });
  }
}

function hasConstraints(ontology: Ontology): boolean {
  return termsOf(ontology).some(({ constraints }) => constraints) || ontology.imports.some(hasConstraints);
}

const constrained = new WeakMap<Ontology, boolean>();

/**
 * The classes of a property's range, if `valid` needs their descriptors: to check an embedded object's constraints, or
 * to know an equivalent class. Otherwise a range stays a list of IRIs, which keeps its types out of a bundle.
 */
export function rangeTypesOf({ ontology, range }: OntologyProperty): readonly OntologyClass[] | undefined {
  if (range.closed || !range.classes?.length) return undefined;
  if (!constrained.has(ontology)) constrained.set(ontology, hasConstraints(ontology));
  return constrained.get(ontology) || range.classes.some(({ principal }) => principal) ? range.classes : undefined;
}

/** The `rangeTypes` member of an extension's property descriptor. */
export function rangeTypesThunk(module: VocabularyModule, property: OntologyProperty): string | undefined {
  const types = rangeTypesOf(property);
  return types && `() => ${module.descriptorList(types)}`;
}

function typeOf(module: VocabularyModule, alternative: Alternative): string {
  if (alternative.kind !== "object")
    return alternative.value === undefined ? alternative.kind : literal(alternative.value);
  return alternative.classes.map((type) => module.typeOf(type)).join(" & ") || module.helper("Resource");
}

function factsCode(module: VocabularyModule, { presence, isSingle, narrowed }: FieldFacts): string[] {
  const items = narrowed && [...new Set(narrowed.map((each) => typeOf(module, each)))];
  return [
    ...(presence ? [`${presence}: true`] : []),
    ...(isSingle ? ["single: true"] : []),
    ...(items ? [`item: ${items.join(" | ") || "never"}`] : []),
  ];
}

/** The part of a class's brand that `Valid` reads, if its own constraints require or narrow a field. */
export function constrainedType(module: VocabularyModule, type: OntologyClass): string[] {
  if (type.constraints === undefined) return [];
  const fields = fieldsOf(type);
  const constraints = propertyConstraintsIn(type.constraints).filter(({ path }) => fields.has(path));
  const entries = [...new Set(constraints.map(({ path }) => path))].flatMap((property) => {
    const facts = factsCode(module, factsOf(property, constraints));
    return facts.length === 0 ? [] : [`  ${property.name}: { ${facts.join("; ")} };\n`];
  });
  return entries.length === 0 ? [] : [`${module.helper("Constrained")}<{\n${entries.join("")}}>`];
}

/**
 * The properties that a bundled class requires. A property that it drops is `validate`'s warning already, and any other
 * constraint would bring `defineConstraints` into every program that has a registry.
 */
function requiredBy({ name, constraints = [] }: OntologyClass): OntologyProperty[] {
  return constraints.flatMap(({ path, minCount, maxCount, ...rest }) => {
    const isRequirement = minCount === 1 && maxCount === undefined;
    if (path && Object.keys(rest).length === 0 && (isRequirement || maxCount === 0)) return isRequirement ? [path] : [];
    throw new Error(`A bundled type may only require a property or drop one, and ${name} asks for more.`);
  });
}

/** `generated/constraints.ts`: what the bundled types require, by IRI. */
export function emitBundledConstraints(ontologies: readonly Ontology[]): OutputFile {
  const module = new Module("constraints.ts");
  const runtime = "../runtime/model/constraints/required.js";
  const entries = ontologies
    .flatMap(({ classes }) => classes)
    .filter((type) => requiredBy(type).length > 0)
    .map((type) => {
      const properties = requiredBy(type).map(({ exportName, ontology }) =>
        module.import(exportName, `./${ontology.name}/properties.js`, "value", asIdentifier(ontology.prefix)),
      );
      const define = module.import("defineRequired", runtime, "value", "fedloom");
      return [literal(type.iri), `() => ${define}(${list("[", properties, "]")})`];
    });
  module.constant({
    name: "bundledConstraints",
    docs: docs("What the specifications require of the bundled types."),
    type: module.import("BundledConstraints", runtime, "type", "fedloom"),
    initializer: object(Object.fromEntries(entries)),
  });
  return module.print();
}
