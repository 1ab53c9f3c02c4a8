import { fieldsOf } from "../../runtime/model/field.js";
import type { Json, JsonObject } from "../../runtime/model/value.js";
import { propertyDefinitionOf } from "../emit/definitions.js";
import { firstFree } from "../ontology/identifiers.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";
import type { NodeShape, OntologyConstraint, PropertyConstraint } from "./model.js";

/** The schemas that the rest of a vocabulary's schema already knows how to make. */
export interface SchemaParts {
  literal(datatype: string): JsonObject;
  /** An object of a class or of a subclass. */
  objectOf(type: OntologyClass): JsonObject;
  reference(key: string): JsonObject;
}

const KEYWORDS = {
  minInclusive: "minimum",
  minExclusive: "exclusiveMinimum",
  maxInclusive: "maximum",
  maxExclusive: "exclusiveMaximum",
} as const;

const STRING: JsonObject = { type: "string" };

/** One schema that asks what each of several does. Those that agree on each keyword are written as one. */
function allOf(schemas: readonly JsonObject[]): JsonObject {
  const merged: Record<string, Json>[] = [];
  for (const schema of schemas) {
    const agrees = (other: JsonObject): boolean =>
      Object.entries(schema).every(([keyword, value]) => !(keyword in other) || other[keyword] === value);
    const partner = "if" in schema ? undefined : merged.find(agrees);
    if (partner) Object.assign(partner, schema);
    else merged.push({ ...schema });
  }
  return merged.length > 1 ? { allOf: merged } : (merged[0] ?? {});
}

function isOpen(schema: JsonObject): boolean {
  return Object.keys(schema).length === 0;
}

function present(name: string): JsonObject {
  return { required: [name], properties: { [name]: true } };
}

/**
 * Writes constraints as JSON Schema, for documents as `serialize` writes them. What JSON Schema cannot say is left
 * out: a bound on a date, a pattern's flags, and a maximum on the values of one kind.
 */
export class ConstraintSchemas {
  readonly #parts: SchemaParts;
  readonly #keys = new Map<NodeShape, string>();

  constructor(parts: SchemaParts) {
    this.#parts = parts;
  }

  /** The entries of `$defs` for the shapes that were referred to. */
  definitions(): [key: string, schema: JsonObject][] {
    const definitions: [string, JsonObject][] = [];
    // The map grows as each shape is written.
    for (const [shape, key] of this.#keys) definitions.push([key, this.#schemaOf(shape.constraint)]);
    return definitions;
  }

  /** A schema for each constraint on an object. */
  onObject(constraints: readonly OntologyConstraint[] = []): JsonObject[] {
    return constraints
      .map(({ path, ...rest }) => (path ? this.#onProperty({ path, ...rest }) : this.#tests(rest)))
      .filter((schema) => !isOpen(schema));
  }

  /** The schema of one value of a property, with the facets of its range. */
  withFacets(item: JsonObject, { constraints = [] }: OntologyProperty): JsonObject {
    return allOf([item, ...constraints.map((each) => this.#tests(each))]);
  }

  #schemaOf({ path, ...rest }: OntologyConstraint): JsonObject {
    // An IRI may stand for an object that meets the constraint.
    return path ? { anyOf: [STRING, this.#onProperty({ path, ...rest })] } : this.#tests(rest);
  }

  #onProperty(constraint: PropertyConstraint): JsonObject {
    const { path, minCount, maxCount, hasValue, counting } = constraint;
    const [field, map] = fieldsOf(propertyDefinitionOf(path), false);
    const name = field?.term.name ?? path.term;
    if (maxCount === 0 && !counting) return { type: "object", properties: { [name]: false } };
    const item = this.#tests(constraint);
    const properties: Record<string, Json> = { [name]: this.#content(constraint, item, field?.many === true) };
    if (map && !constraint.datatype) properties[map.term.name] = { type: "object", additionalProperties: item };
    if (!minCount && hasValue === undefined) return { type: "object", properties };
    if (map) return { type: "object", properties, anyOf: [present(name), present(map.term.name)] };
    return { type: "object", required: [name], properties };
  }

  /** A member with one value, or with an array of them. */
  #content(constraint: OntologyConstraint, item: JsonObject, isMany: boolean): JsonObject {
    const { minCount = 0, maxCount, hasValue, counting } = constraint;
    const counted = counting && minCount > 0 ? this.#schemaOf(counting) : undefined;
    const wanted = hasValue === undefined ? undefined : this.#tests({ in: [hasValue] });
    const alone = allOf([item, counted ?? {}, wanted ?? {}]);
    if (!isMany) return alone;
    const array = allOf([
      { type: "array", ...(!isOpen(item) && { items: item }) },
      minCount > 0 ? { minItems: minCount } : {},
      maxCount !== undefined && !counting ? { maxItems: maxCount } : {},
      counted ? { type: "array", contains: counted, minContains: minCount } : {},
      wanted ? { type: "array", contains: wanted } : {},
    ]);
    // biome-ignore lint/suspicious/noThenProperty: `then` is a keyword of JSON Schema.
    return minCount > 1 ? array : { if: { type: "array" }, then: array, else: alone };
  }

  #tests(constraint: OntologyConstraint): JsonObject {
    const { datatype, nodeKind, or, and = [], node } = constraint;
    const bounds = Object.entries(KEYWORDS).flatMap(([name, keyword]) => {
      const bound = constraint[name as keyof typeof KEYWORDS];
      return typeof bound === "number" ? [[keyword, bound]] : [];
    });
    const literal = datatype ? this.#parts.literal(datatype) : {};
    return allOf([
      literal,
      bounds.length > 0
        ? { type: literal.type === "integer" ? "integer" : "number", ...Object.fromEntries(bounds) }
        : {},
      this.#text(constraint, literal.type === "string"),
      constraint.class ? { anyOf: [STRING, this.#parts.objectOf(constraint.class)] } : {},
      nodeKind ? { anyOf: nodeKind.map((kind) => KIND_SCHEMAS[kind]) } : {},
      constraint.in ? listed(constraint.in, datatype !== undefined) : {},
      or ? (or.length > 0 ? { anyOf: or.map((each) => this.#schemaOf(each)) } : { not: {} }) : {},
      ...and.map((each) => this.#schemaOf(each)),
      node ? this.#parts.reference(this.#keyOf(node)) : {},
    ]);
  }

  #text({ minLength, maxLength, pattern }: OntologyConstraint, isString: boolean): JsonObject {
    const keywords = {
      ...(minLength !== undefined && { minLength }),
      ...(maxLength !== undefined && { maxLength }),
      ...(pattern && !pattern.flags && { pattern: pattern.source }),
    };
    if (isOpen(keywords)) return {};
    return isString ? { ...STRING, ...keywords } : { anyOf: [{ ...STRING, ...keywords }, { not: STRING }] };
  }

  /** No type's key has a hyphen, so these cannot clash with one. */
  #keyOf(shape: NodeShape): string {
    const taken = new Set(this.#keys.values());
    if (!this.#keys.has(shape))
      this.#keys.set(
        shape,
        firstFree(`shape-${shape.name}`, (key) => !taken.has(key)),
      );
    return this.#keys.get(shape) as string;
  }
}

const KIND_SCHEMAS = {
  iri: { anyOf: [STRING, { type: "object", ...present("id") }] },
  blank: {
    anyOf: [
      { ...STRING, pattern: "^_:" },
      { type: "object", properties: { id: { ...STRING, pattern: "^_:" } } },
    ],
  },
  literal: { not: { type: "object" } },
} as const;

/** An object is listed by its id. */
function listed(values: readonly Json[], isLiteral: boolean): JsonObject {
  if (values.length === 0) return { not: {} };
  const ids = isLiteral ? [] : values.filter((value) => typeof value === "string" && value.includes(":"));
  if (ids.length === 0) return { enum: values };
  return { anyOf: [{ enum: values }, { type: "object", required: ["id"], properties: { id: { enum: ids } } }] };
}
