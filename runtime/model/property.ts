import { brief } from "./brief.js";
import { toField } from "./create.js";
import type { PropertyDefinition } from "./definitions.js";
import { denotes, type Field, fieldsOf } from "./field.js";
import { keptScope, withDocuments } from "./kept-scope.js";
import { pickText } from "./locale.js";
import { AS_CONTEXT } from "./term.js";
import { isObject, isTaggedText, type LanguageMap, type Members, own, type Resource, toArray } from "./value.js";

/** One value of a property, told apart by `kind`. Natural-language text has its `language`, where that is known. */
export type PropertyItem<Item> =
  | { readonly kind: "iri"; readonly value: string }
  | { readonly kind: "literal"; readonly value: Exclude<Item, Resource>; readonly language?: string }
  | ([Extract<Item, Resource>] extends [never]
      ? never
      : { readonly kind: "object"; readonly value: Extract<Item, Resource> });

/** The descriptor of any property. */
export interface AnyProperty {
  /** The property's identity. */
  readonly iri: string;
  /** The name of its field. */
  readonly name: string;
  /** What the generator said about it. */
  readonly definition: PropertyDefinition;
  /** @internal How the codec reads and writes it. */
  readonly fields: readonly Field[];
}

/**
 * Reads and writes one property by its IRI, on values of any type, known or not. `Item` is one value, `Value` is the
 * whole field, and `Input` is what may be given for it.
 */
export interface Property<Domain extends Resource, Item, Value, Input> extends AnyProperty {
  /** The field. */
  get(value: Resource): Value | undefined;
  /** Each value in order; for natural language, the string and then each translation. */
  values(value: Resource): IterableIterator<PropertyItem<Item>>;
  /** The text that best suits a locale, or the first of several that can be suited. */
  text(value: Resource, locale?: string | readonly string[]): string | undefined;
  /** A copy of a value with the field replaced, or removed by `undefined`. */
  set<Target extends Domain>(value: Target, input: Input | undefined): Target;
}

/** A member of the same name may be raw JSON, or belong to another vocabulary. */
function holds(value: Resource, field: Field): boolean {
  const term = own(value.$terms, field.key);
  return term === undefined ? field.bundled : term.field !== undefined && denotes(term, field);
}

export function readField(value: Resource, field: Field | undefined): unknown {
  return field && holds(value, field) ? own(value as object as Members, field.key) : undefined;
}

function write(value: Resource, field: Field, input: unknown): Resource {
  const { key, term } = field;
  const { [key]: previous, ...copy } = value as object as Members;
  if (!holds(value, field)) {
    const other = own(value.$terms, key);
    const displaced = previous !== undefined && other !== undefined && !denotes(other, field);
    const refuge = `${other?.iri} ${key}`;
    copy.$terms = brief({ ...value.$terms, [key]: term, ...(displaced && { [refuge]: other }) });
    if (displaced) copy[refuge] = previous;
  }
  const { contexts } = field.definition;
  if (contexts) copy.$scope = withDocuments(value.$scope, keptScope([AS_CONTEXT], contexts));
  if (own(value.$unread, key)) {
    const { [key]: _replaced, ...unread } = value.$unread ?? {};
    copy.$unread = unread;
  }
  return (input === undefined || input === null ? copy : { ...copy, [key]: toField(field, input) }) as never;
}

/** Whether a string in a field is an IRI, and not a literal. */
export function isIri(text: string, { takes, term }: Field): boolean {
  if (term.coercion === "@id" || term.coercion === "@vocab") return true;
  return takes.iri && (!(takes.string || takes.dateTime) || /^[a-z][a-z\d+.-]*:\S+$/i.test(text));
}

function* itemsOf(value: Resource, fields: readonly Field[]): Generator<PropertyItem<Resource | unknown>> {
  for (const field of fields) {
    const content = readField(value, field);
    if (field.isMap) {
      for (const [language, text] of Object.entries(content ?? {})) yield { kind: "literal", value: text, language };
      continue;
    }
    const language = field.definition.text && value.$language;
    for (const item of toArray(content)) {
      if (isTaggedText(item) && field.term.coercion !== "@json") {
        const { "@value": text, "@language": tag } = item;
        yield { kind: "literal", value: text, ...(tag && { language: tag }) };
      } else if (isObject(item)) yield { kind: "object", value: item } as never;
      else if (typeof item === "string" && isIri(item, field)) yield { kind: "iri", value: item };
      else yield { kind: "literal", value: item, ...(language && { language }) };
    }
  }
}

/** A property as the codec needs it. `name` is that of one of its fields: natural language has a map too. */
export function bareProperty(
  definition: PropertyDefinition,
  bundled: boolean,
  name: string = definition.name,
): AnyProperty {
  let fields: readonly Field[] | undefined;
  return {
    iri: definition.iri,
    name,
    definition,
    get fields() {
      fields ??= fieldsOf(definition, bundled);
      return fields;
    },
  };
}

/** Adds the methods that read and write a property, and gives the same object. */
export function withAccessors<Domain extends Resource, Item, Value, Input>(
  property: AnyProperty,
): Property<Domain, Item, Value, Input> {
  const field = (): Field => property.fields[property.name === property.definition.name ? 0 : 1] as Field;
  const accessors: Omit<Property<Domain, Item, Value, Input>, keyof AnyProperty> = {
    get: (value) => readField(value, field()) as Value | undefined,
    values: (value) => itemsOf(value, property.fields) as IterableIterator<PropertyItem<Item>>,
    text(value, locale) {
      const [text, map] = property.fields.map((each) => readField(value, each));
      return pickText(text, value.$language, map as LanguageMap | undefined, locale);
    },
    set: (value, input) => write(value, field(), input) as typeof value,
  };
  return Object.assign(property, accessors);
}

/** Makes an extension's property descriptor. Generated code calls it. */
export function defineProperty<Domain extends Resource, Item, Value, Input>(
  definition: PropertyDefinition,
): Property<Domain, Item, Value, Input> {
  return withAccessors(bareProperty(definition, false));
}
