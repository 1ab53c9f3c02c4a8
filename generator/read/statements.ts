import { XSD } from "../../runtime/model/term.js";
import type { Place } from "../diagnostic.js";
import { append } from "../ontology/graph.js";
import { OWL, RDF, RDFS, VANN } from "../ontology/iri.js";
import { TYPE } from "./iris.js";
import { isBlank, type Literal, type Quad } from "./source.js";

/** What a statement may have as its object: an IRI, a blank node or a literal. */
export type RdfValue = Quad["object"];

export const TRUE: Literal = { value: "true", datatype: `${XSD}boolean` };

const SCHEMA_PREDICATE: RegExp =
  /^urn:fedloom:|\/owl#(?!sameAs)|\/rdf-schema#(?:sub|domain|range|comment)|Includes$|\/shacl#/;

export function plain(value: string): Literal {
  return { value, datatype: `${XSD}string` };
}

export function isClassKind(node: RdfValue): boolean {
  return node === `${OWL}Class` || node === `${RDFS}Class` || node === `${OWL}DeprecatedClass`;
}

export function isPropertyKind(node: RdfValue): boolean {
  if (typeof node !== "string") return false;
  return node === `${RDF}Property` || (node.startsWith(OWL) && node.endsWith("Property"));
}

/** Whether a statement declares a named class or property. */
export function declaresTerm({ subject, predicate, object }: Quad): boolean {
  return predicate === TYPE && !isBlank(subject) && (isClassKind(object) || isPropertyKind(object));
}

/** The IRI of the first named `owl:Ontology`. */
export function headerOf(quads: readonly Quad[]): string | undefined {
  return quads.find(
    ({ subject, predicate, object }) => predicate === TYPE && object === `${OWL}Ontology` && !isBlank(subject),
  )?.subject;
}

/** The first `vann:preferredNamespaceUri`, be it written as text or as an IRI. */
export function preferredNamespaceOf(quads: readonly Quad[]): string | undefined {
  const declared = quads.find(({ predicate }) => predicate === `${VANN}preferredNamespaceUri`)?.object;
  return typeof declared === "object" ? declared.value : declared;
}

/** Statements that can be added to and looked up by subject. */
export class Statements {
  readonly quads: Quad[] = [];
  /** Where added statements are said to be. */
  place: Place;
  readonly #bySubject = new Map<string, Quad[]>();
  readonly #blankPrefix: string;
  #blanks = 0;

  constructor(place: Place, blankPrefix: string, quads: readonly Quad[] = []) {
    this.place = place;
    this.#blankPrefix = blankPrefix;
    for (const quad of quads) this.keep(quad);
  }

  about(subject: string): readonly Quad[] {
    return this.#bySubject.get(subject) ?? [];
  }

  objects(subject: string, predicate: string): RdfValue[] {
    return this.about(subject).flatMap((quad) => (quad.predicate === predicate ? [quad.object] : []));
  }

  keep(quad: Quad): void {
    this.quads.push(quad);
    append(this.#bySubject, quad.subject, quad);
  }

  add(subject: string, predicate: string, object: RdfValue): void {
    this.keep({ subject, predicate, object, file: this.place.file, line: this.place.line });
  }

  /** A new blank node, with what is said of it by predicate. */
  blank(description: Readonly<Record<string, RdfValue>> = {}): string {
    const node = this.#blankPrefix + this.#blanks++;
    for (const [predicate, object] of Object.entries(description)) this.add(node, predicate, object);
    return node;
  }

  list(items: readonly RdfValue[]): string {
    const link = (rest: string, first: RdfValue): string =>
      this.blank({ [`${RDF}first`]: first, [`${RDF}rest`]: rest });
    return items.reduceRight(link, `${RDF}nil`);
  }

  /** Says that a property's domain or range is any of the members. With none it says nothing. */
  addUnion(subject: string, predicate: string, members: readonly string[]): void {
    const distinct = [...new Set(members)];
    const [only] = distinct;
    if (only === undefined) return;
    this.add(subject, predicate, distinct.length > 1 ? this.blank({ [`${OWL}unionOf`]: this.list(distinct) }) : only);
  }
}

/** Whether a statement is about classes and properties, as those of a payload are not. */
export function isSchemaStatement(quad: Quad): boolean {
  const declaresSomehow = quad.predicate === TYPE && /[#/](?:Class|Property)$/.test(String(quad.object));
  return (
    declaresSomehow || declaresTerm(quad) || quad.object === `${OWL}Ontology` || SCHEMA_PREDICATE.test(quad.predicate)
  );
}
