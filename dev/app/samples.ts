import { Activity, type AnyType, Link, Note, type Registry, type Resource } from "../../runtime/index.js";
import { literalKindOf, type PropertyDefinition } from "../../runtime/model/definitions.js";
import type { RegisteredType } from "../../runtime/model/registry.js";
import type { Sample } from "../protocol.js";

const MOST_TYPES = 40;
const MOST_FIELDS = 12;

/** Examples for the datatypes whose text has a form of its own. */
const BY_DATATYPE: Readonly<Record<string, string | number>> = {
  date: "2026-04-01",
  time: "09:30:00Z",
  duration: "PT15M",
  language: "en",
  gYear: "2026",
  negativeInteger: -3,
  nonPositiveInteger: -3,
};

function sampleValue({ name, oneOf, classes, datatypes = [], text }: PropertyDefinition, origin: string): unknown {
  const [datatype = "string"] = datatypes;
  const iri = `${origin}/${encodeURIComponent(name)}/1`;
  if (oneOf !== undefined) return oneOf[0];
  if (classes !== undefined && !text) return iri;
  const byKind = {
    string: `Some ${name}`,
    iri,
    dateTime: "2026-04-01T09:30:00Z",
    boolean: true,
    integer: 4,
    number: 1.5,
  };
  return BY_DATATYPE[datatype] ?? byKind[literalKindOf(datatype)];
}

/** The properties that a type has from vocabularies that are not bundled. */
function ownPropertiesOf(type: AnyType): PropertyDefinition[] {
  if (type.bundled) return [];
  const declared = (type.definition.properties?.() ?? []).map(({ definition }) => definition);
  return [...declared, ...type.parents.flatMap(ownPropertiesOf)];
}

function sampleOf(type: RegisteredType, origin: string, more: object): Resource {
  const properties = ownPropertiesOf(type).filter(({ name, deprecated }) => !deprecated && name in type.properties);
  const fields = properties.slice(0, MOST_FIELDS).map((property) => [property.name, sampleValue(property, origin)]);
  return type.create({ ...more, ...Object.fromEntries(fields) });
}

/** Indented JSON, in which a list of one short value stays on one line. */
function toText(json: object): string {
  return JSON.stringify(json, undefined, 2).replace(/\[\n +([^\n]+)\n +\]/g, "[$1]");
}

/** A payload for each of the application's own types, and a plain note. Their links lead to `origin`. */
export function samplesOf(registry: Registry, origin: string): Sample[] {
  const own = registry.all().filter((type) => !type.bundled && !type.definition.typeless && !type.isOrExtends(Link));
  const objectOf = (type: RegisteredType): Resource =>
    sampleOf(type, origin, "content" in type.properties ? { content: `<p>My first ${type.name}.</p>` } : {});
  const firstObjectType = own.find((type) => !type.isOrExtends(Activity));
  const activityOf = (type: RegisteredType): Resource => {
    const object = firstObjectType ? objectOf(firstObjectType) : `${origin}/things/1`;
    return sampleOf(type, origin, "object" in type.properties ? { object } : {});
  };
  const sample = (name: string, isOwn: boolean, value: Resource): Sample => {
    const { "@context": context, ...members } = registry.serialize(value);
    // The context comes last here, so that what the user will edit is in view.
    return { name, isOwn, text: toText({ ...members, "@context": context }) };
  };
  const objects = own.filter((type) => !type.isOrExtends(Activity)).slice(0, MOST_TYPES);
  const activities = own.filter((type) => type.isOrExtends(Activity)).slice(0, MOST_TYPES);
  return [
    ...objects.map((type) => sample(type.name, true, objectOf(type))),
    ...activities.map((type) => sample(type.name, true, activityOf(type))),
    sample("Note", false, Note.create({ content: "<p>Hello.</p>" })),
  ];
}
