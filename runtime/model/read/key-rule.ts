import { denotes, type Field, fieldsOf } from "../field.js";
import { INSIDE, prefixOf, sameMeaning, type Term, withoutFieldMark } from "../term.js";
import type { TypeInfo } from "../type-info.js";
import { isBookkeeping, isObject, toArray } from "../value.js";
import { isPortable } from "./raw.js";
import type { Scope } from "./scope.js";

/**
 * What to do with one key of a node. Under `{ "text": { "@id": "as:name", "@language": "de" } }` the rule for `text`
 * has the key `name`, so it is not direct; its `verbatim` form records that bare strings there are German.
 */
export interface KeyRule {
  readonly kind: "field" | "raw" | "id" | "handled" | "unsupported";
  /** The key in the document, and what it means there. */
  readonly name: string;
  readonly term: Term;
  /** The key in the value. */
  readonly key: string;
  /** Whether the key is the document's, so that no other member of the node can have taken it. */
  readonly direct: boolean;
  readonly field: Field | undefined;
  /** The field again, if a scalar that fits goes straight into it, with nothing to note. */
  readonly plain: Field | undefined;
  /** These two repeat the term and the field, whose many shapes are slow to ask. */
  readonly coercion: string | undefined;
  readonly isText: boolean;
  /** What the value's `$terms` must say about the key. */
  readonly record: Term | undefined;
  /** The rule that keeps the document's own term, for values that take their meaning from it, as bare scalars do. */
  readonly verbatim: KeyRule | undefined;
  /** Whether the key and its values are written back as they were sent, whatever is mended in the field. */
  readonly isExact: boolean;
  /** Whether the term alone, as one declaration, says all that the key means. */
  readonly isPortable: boolean;
  /** Whether a context that could not be loaded may have defined the key. */
  readonly undeclared: boolean;
  /** The context of the key's values. */
  readonly scoped: unknown;
}

/** Where a key stands. */
interface Place {
  readonly scope: Scope;
  readonly info: TypeInfo;
  readonly hasOnlyUnknownTypes: boolean;
}

const UNSUPPORTED: readonly unknown[] = ["@graph", "@included", "@reverse", "@nest"];
const PLAIN_CONTAINERS: readonly unknown[] = [undefined, "@list", "@language", "@graph"];
const RESERVED: readonly string[] = ["id", "type", "toJSON"];

/** The vocabularies whose names no server uses for something else. */
function isCommon({ bundled, definition }: Field): boolean {
  return (
    !bundled ||
    /^https?:\/\/(?:www\.w3\.org\/ns\/(?:activitystreams|ldp)|w3id\.org\/security|joinmastodon\.org\/ns)#/.test(
      definition.iri,
    )
  );
}

/** Servers reuse plain words: the `state` of a `Follow` is not that of a PeerTube video. */
function isOutOfPlace(field: Field, { info, hasOnlyUnknownTypes }: Place): boolean {
  return !isCommon(field) && (hasOnlyUnknownTypes || (info.lineage.length > 0 && !info.fields.has(field.key)));
}

/** An undeclared name is taken for the type's own property, else for an extension's, else for a bundled one. */
export function termOfKey(place: Place, name: string): Term {
  const { scope, info } = place;
  const field = info.fieldsByName.get(name) ?? scope.cache.dictionary.fieldsByName.get(name);
  if (field && isOutOfPlace(field, place)) return scope.termOf(name, scope.context.undeclared(name));
  return scope.termOf(name, field?.term);
}

/** A type's own field comes first. Another never takes the key of one, nor renames a member that is out of place. */
function fieldFor(place: Place, term: Term): Field | undefined {
  const { scope, info } = place;
  const known = scope.cache.dictionary.fields.get(term.iri ?? "")?.toReversed();
  if (known === undefined || term.reverse || !PLAIN_CONTAINERS.includes(term.container)) return undefined;
  const [isList, isMap] = [term.container === "@list", term.container === "@language"];
  if (isMap && term.coercion) return undefined;
  const isJson = term.coercion === "@json";
  const { fields } = info;
  const named = (field: Field): boolean => field.term.name === term.name;
  const keys = [info.fieldsByName.get(term.name)?.key ?? term.name, ...known.map(({ key }) => key)];
  const own = keys.flatMap((key) => fields.get(key) ?? []);
  const others = known.filter(
    (field) => !fields.has(field.key) && (named(field) || term.name.includes(":") || !isOutOfPlace(field, place)),
  );
  const candidates = [...own, ...others].filter(
    (field) =>
      denotes(term, field) &&
      field.isMap === isMap &&
      (field.many || !isList) &&
      (field.term.coercion === "@json") === isJson,
  );
  const fitting = candidates.filter(({ definition }) => isList === (definition.ordered === true));
  return fitting.find(named) ?? fitting[0] ?? candidates.find(named) ?? candidates[0];
}

/** A foreign member that would pass for a known one is kept under its IRI. */
function rawKeyFor({ scope, info }: Place, name: string, { iri }: Term, displaced: boolean): string {
  if (iri === "@id") return "id";
  const isTaken =
    displaced ||
    RESERVED.includes(name) ||
    isBookkeeping(name) ||
    name.startsWith(INSIDE) ||
    info.fields.has(name) ||
    scope.cache.bundled.fieldsByKey.has(name);
  return isTaken ? `${iri?.includes(":") ? iri : "_:"} ${name}` : name;
}

/**
 * The term to record for a field, and the document's own where only bare scalars need that. An extension's field keeps
 * the document's spelling, and a bundled one takes its usual name.
 */
function recordsFor({ scope, info }: Place, field: Field, term: Term, isVariant: boolean): [Term | undefined, Term?] {
  const usual = field.term;
  const isExact = scope.isForeign || term.guessed === true;
  const keepsName = !isVariant && (isExact || !field.bundled);
  const usualName = term.iri !== usual.iri && prefixOf(usual) ? field.key : usual.name;
  const changed: Term = { ...term, name: keepsName ? term.name : usualName, field: usual.field ?? "bare" };
  const isKnownToWriter = field.bundled || info.terms?.[field.key] === usual;
  const respelt = keepsName && term.name !== usual.name;
  const needed = respelt ? { ...usual, name: term.name } : isKnownToWriter ? undefined : usual;
  if (sameMeaning(term, usual) && !term.guessed) return [needed];
  if (isExact) return [changed];
  // A prefixed name or a full IRI with no definition of its own is just another spelling of the field's term.
  const isSpelling = term.name.includes(":") && scope.context.definition(term.name) === undefined;
  if (term.iri !== usual.iri || (term.container !== usual.container && !(isSpelling && !term.container))) {
    return [isSpelling && usual.coercion ? { ...changed, coercion: usual.coercion } : changed];
  }
  return isSpelling && !term.direction ? [needed] : [needed, changed];
}

function kindOf(name: string, { iri, reverse }: Term, field: Field | undefined): KeyRule["kind"] {
  if (reverse || UNSUPPORTED.includes(iri)) return "unsupported";
  if (iri === "@type" || name === "@context") return "handled";
  return iri === "@id" ? "id" : field ? "field" : "raw";
}

/**
 * Decides what a key is. If it is `displaced`, its values are kept as they are, because another key has taken their
 * field. A `variant` is for values that bring a container of their own, and so cannot be written under the key.
 */
export function makeKeyRule(place: Place, name: string, declared: Term, use?: "displaced" | "variant"): KeyRule {
  const { context } = place.scope;
  const displaced = use === "displaced";
  const direction = declared.coercion === undefined && declared.direction === undefined && context.direction;
  const term: Term = direction ? { ...declared, direction } : declared;
  const field = displaced ? undefined : fieldFor(place, term);
  const kind = kindOf(name, term, field);
  const key = field?.key ?? rawKeyFor(place, name, term, displaced);
  const [record, ownTerm] = field ? recordsFor(place, field, term, use === "variant") : [withoutFieldMark(term)];
  const isExact = place.scope.isForeign || term.guessed === true;
  const undeclared = context.unloaded !== undefined && context.term(name) === undefined && kind !== "id";
  const scoped = context.definition(name)?.scoped;
  // A language map may pass its text on to the plain field.
  const direct = key === name && !field?.isMap;
  const needsCare = record || ownTerm || isExact || scoped !== undefined || term.coercion === "@vocab";
  const plain = direct && !needsCare ? field : undefined;
  const isText = field?.definition.text === true;
  const rule: KeyRule = {
    kind,
    name,
    term,
    key,
    direct,
    field,
    plain,
    coercion: term.coercion,
    isText,
    record,
    verbatim: undefined,
    isExact,
    isPortable: isPortable(term, place.scope),
    undeclared,
    scoped,
  };
  return ownTerm ? { ...rule, verbatim: { ...rule, record: ownTerm } } : rule;
}

/**
 * Whether the objects under an unknown key are read as nodes. They are where a document stands on the application's own
 * contexts alone, since those may leave a key to `@vocab` and still define what is inside it, as a credential's do.
 */
export function holdsNodes({ term, direct }: KeyRule, content: unknown, { isForeign, context }: Scope): boolean {
  if (!isForeign || !context.hasSupplied || !direct || term.guessed || term.container) return false;
  const isNode = (item: unknown): boolean => isObject(item) && Object.keys(item).every((key) => key[0] !== "@");
  const items = toArray(content);
  return term.iri?.includes(":") === true && term.coercion !== "@json" && items.length > 0 && items.every(isNode);
}

/** The rule for an unknown key whose values are read as nodes, in an array only if they came in one. */
export function asFieldOfNodes(rule: KeyRule, many: boolean): KeyRule {
  const [field] = fieldsOf({ iri: rule.term.iri as string, name: rule.key, functional: !many }, false);
  return { ...rule, field, record: { ...rule.term, field: "bare" } };
}
