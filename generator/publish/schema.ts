import { literalKindOf } from "../../runtime/model/definitions.js";
import { type Field, fieldsOf } from "../../runtime/model/field.js";
import type { Json, JsonObject } from "../../runtime/model/value.js";
import { isBundled } from "../bundled.js";
import { ConstraintSchemas } from "../constraints/schema.js";
import { propertyDefinitionOf } from "../emit/definitions.js";
import { append } from "../ontology/graph.js";
import { reachable } from "../ontology/hierarchy.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "../ontology/model.js";

// Patterns stand in for `format`, which some validators ignore and others refuse without a plug-in.
const DATE = String.raw`^-?\d{4,}-\d\d-\d\d`;
const DATE_TIME = String.raw`${DATE}T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$`;

const STRING: JsonObject = { type: "string" };

/** No type's key has a hyphen, so these cannot clash with one. */
const ANY_OBJECT = "any-object";
const WITHIN = "within-other-types";
const MEMBERS = "-members";

function reference(key: string): JsonObject {
  return { $ref: `#/$defs/${encodeURIComponent(key.replaceAll("~", "~0").replaceAll("/", "~1"))}` };
}

function anyOf(schemas: readonly JsonObject[]): JsonObject {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  return distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? {});
}

function when(condition: JsonObject, then: JsonObject): JsonObject {
  return { if: condition, then };
}

/** Finds the typed objects in a member that no schema describes, such as the `object` of a `Create`. */
function withinSchema(): JsonObject {
  const typed = { type: "object", required: ["type"], properties: { type: true } };
  const inList = when({ type: "array" }, { type: "array", items: reference(WITHIN) });
  return { ...when(typed, reference(ANY_OBJECT)), else: inList };
}

function boundsOf(datatype: string): JsonObject {
  if (datatype === "positiveInteger") return { minimum: 1 };
  if (datatype === "negativeInteger") return { maximum: -1 };
  if (datatype === "nonPositiveInteger") return { maximum: 0 };
  return datatype === "nonNegativeInteger" || datatype.startsWith("unsigned") ? { minimum: 0 } : {};
}

function literalSchema(datatype: string): JsonObject {
  const kind = literalKindOf(datatype);
  if (kind === "dateTime") return { ...STRING, pattern: DATE_TIME };
  if (kind === "iri" || kind === "string") return datatype === "date" ? { ...STRING, pattern: DATE } : STRING;
  return { type: kind, ...boundsOf(datatype) };
}

/** A `type` member that has one of the names, alone or among others. Beside a fallback the name is under `@type`. */
function typedAs(types: Iterable<OntologyClass>): JsonObject {
  const all = [...types];
  const names = { enum: [...new Set(all.map(({ term }) => term))] };
  const under = (key: string): JsonObject => ({
    type: "object",
    required: [key],
    properties: { [key]: anyOf([names, { type: "array", contains: names }]) },
  });
  return all.some(({ fallback }) => fallback) ? anyOf([under("type"), under("@type")]) : under("type");
}

class SchemaBuilder {
  readonly #ontology: Ontology;
  readonly #children: Map<OntologyClass, OntologyClass[]> = new Map();
  /** The vocabulary's types, and those of others that they inherit from or hold without a `type`. */
  readonly #types: readonly OntologyClass[];
  readonly #constraints: ConstraintSchemas = new ConstraintSchemas({
    literal: literalSchema,
    // The subtypes of another vocabulary's type are not all known here, so its name cannot be asked for.
    objectOf: (type) => (type.ontology === this.#ontology ? reference(this.#keyOf(type)) : { type: "object" }),
    reference,
  });

  constructor(ontology: Ontology) {
    const typeless = ({ range }: OntologyProperty): OntologyClass[] =>
      range.classes?.filter((type) => type.typeless) ?? [];
    const starts = [...ontology.classes, ...ontology.properties.flatMap(typeless)];
    this.#ontology = ontology;
    this.#types = [...reachable(starts, (type) => [...type.parents, ...type.properties.flatMap(typeless)])];
    for (const type of ontology.classes) for (const parent of type.parents) append(this.#children, parent, type);
  }

  build(): JsonObject {
    const { title, name, description, classes } = this.#ontology;
    const definitions = [
      ...classes.map((type) => [this.#keyOf(type), this.#typeSchema(type)]),
      ...this.#types.map((type) => [this.#keyOf(type) + MEMBERS, this.#membersSchema(type)]),
      [ANY_OBJECT, this.#anyObjectSchema()],
      [WITHIN, withinSchema()],
      ...this.#constraints.definitions(),
    ];
    return {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      title: title ?? name,
      ...(description && { description }),
      ...reference(ANY_OBJECT),
      $defs: Object.fromEntries(definitions),
    };
  }

  #keyOf({ ontology, name }: OntologyClass): string {
    return ontology === this.#ontology ? name : `${ontology.name}.${name}`;
  }

  #members(type: OntologyClass): JsonObject {
    return reference(this.#keyOf(type) + MEMBERS);
  }

  #annotations({ ontology, description, deprecated }: Term): JsonObject {
    return { ...(ontology === this.#ontology && description && { description }), ...(deprecated && { deprecated }) };
  }

  #typeSchema(type: OntologyClass): JsonObject {
    const family = reachable([type], (each) => this.#children.get(each) ?? []);
    const named = type.typeless ? {} : typedAs(family);
    return { ...this.#annotations(type), ...named, allOf: [this.#members(type), reference(ANY_OBJECT)] };
  }

  /** What the bundled types require is left out, since `validate` only warns of it, and only at a document's root. */
  #membersSchema(type: OntologyClass): JsonObject {
    const allOf = [
      ...type.parents.map((parent) => this.#members(parent)),
      ...(isBundled(type.ontology) ? [] : this.#constraints.onObject(type.constraints)),
    ];
    return { type: "object", ...(allOf.length > 0 && { allOf }), properties: this.#fields(type.properties) };
  }

  /** The world is open: an object may have any type, and is checked against those of its types that are known. */
  #anyObjectSchema(): JsonObject {
    const { classes, properties } = this.#ontology;
    const added = properties.filter(
      ({ domain }) => domain.length === 0 || domain.some(({ ontology }) => ontology !== this.#ontology),
    );
    const typed = classes.filter(({ typeless }) => !typeless);
    const cases = typed.map((type) => when(typedAs([type]), this.#members(type)));
    const searched = { properties: { "@context": true }, additionalProperties: reference(WITHIN) };
    return {
      type: "object",
      properties: { id: STRING, type: anyOf([STRING, { type: "array", items: STRING }]), ...this.#fields(added) },
      allOf: [...cases, typed.length > 0 ? { if: typedAs(typed), else: searched } : searched],
    };
  }

  #fields(properties: readonly OntologyProperty[]): JsonObject {
    return Object.fromEntries(
      properties.flatMap((property) =>
        fieldsOf(propertyDefinitionOf(property), false).map((field): [string, Json] => [
          field.term.name,
          { ...this.#annotations(property), ...this.#fieldSchema(property, field) },
        ]),
      ),
    );
  }

  #fieldSchema(property: OntologyProperty, { isMap, many, term }: Field): JsonObject {
    if (isMap) return { type: "object", additionalProperties: STRING };
    const item = this.#constraints.withFacets(this.#itemSchema(property), property);
    if (!many) return item;
    const array = { type: "array", items: item };
    return term.field === "bare" ? anyOf([item, array]) : array;
  }

  #itemSchema({ range: { classes, datatypes, text, members, closed } }: OntologyProperty): JsonObject {
    if (closed && members.length > 0) return { enum: [...new Set(members.map(({ value }) => value))] };
    const objects = classes?.map((type) => (type.typeless ? this.#members(type) : reference(ANY_OBJECT)));
    return anyOf([
      ...(text || objects ? [STRING] : []),
      ...datatypes.map(literalSchema),
      ...(objects?.length === 0 ? [reference(ANY_OBJECT)] : (objects ?? [])),
    ]);
  }
}

/** A JSON Schema for the documents that `serialize` writes. `#/$defs/NAME` takes one type and its subtypes alone. */
export function schemaOf(ontology: Ontology): JsonObject {
  return new SchemaBuilder(ontology).build();
}
