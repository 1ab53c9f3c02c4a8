import type { ContextDocuments } from "../../runtime/model/kept-scope.js";
import type { OntologyConstraint } from "../constraints/model.js";
import type { Place } from "../diagnostic.js";

/** One vocabulary, linked, checked and named. Nothing in it tells what syntax it was read from. */
export interface Ontology {
  readonly name: string;
  readonly iri: string;
  readonly namespace: string;
  prefix: string;
  readonly title: string | undefined;
  readonly description: string | undefined;
  /** Sorted by name. */
  classes: OntologyClass[];
  /** Sorted by name. */
  properties: OntologyProperty[];
  /** Those of its properties that have no domain. Each of its classes has them. */
  common: OntologyProperty[];
  /** The properties of other vocabularies that its definition repeats. They keep their first definition. */
  restated: OntologyProperty[];
  /** The contexts that it is published with, by URL. */
  contexts?: ContextDocuments | undefined;
  /** Those URLs, where it was read back from its folder. Its `terms.json` does not have the documents. */
  readonly contextUrls?: readonly string[] | undefined;
  /** The extensions that it builds on. The bundled vocabularies are always given. */
  readonly imports: readonly Ontology[];
}

export interface OntologyTerm {
  readonly iri: string;
  readonly ontology: Ontology;
  /** The name in TypeScript: a type's export, or a property's field. */
  name: string;
  /** The name on the wire. */
  term: string;
  readonly label: string | undefined;
  readonly description: string | undefined;
  readonly deprecated: boolean;
  /** Other IRIs that are read as this one. */
  aliases: string[];
  /** What a valid value of the class must meet beyond its parents' constraints, or the facets of the property's range. */
  constraints?: readonly OntologyConstraint[];
  readonly place: Place | undefined;
}

export interface OntologyClass extends OntologyTerm {
  readonly kind: "class";
  /** The name of the interface that `create` takes. */
  inputName: string;
  /** A class that is defined again, as a bundled one may be, has the earlier one of its IRI among its parents. */
  parents: OntologyClass[];
  /** The properties that it adds to those of its parents and to its ontology's `common` ones. */
  properties: OntologyProperty[];
  /** The properties of its parents that it does not inherit. */
  without: OntologyProperty[];
  /** As declared: disjointness is also symmetric and inherited. */
  disjointWith: OntologyClass[];
  /** An ancestor that it is equivalent to. */
  principal?: OntologyClass | undefined;
  /** The ancestor that a peer without this vocabulary sees, be it stated here or inherited; `null` if "none" is. */
  fallback?: OntologyClass | null | undefined;
  /** Its values have no `type`. */
  readonly typeless: boolean;
  /** It stands for a class of an ontology that was not given. */
  readonly open: boolean;
}

export interface OntologyProperty extends OntologyTerm {
  readonly kind: "property";
  /** The name of its descriptor's export, which is `name` unless that is taken or reserved. */
  exportName: string;
  /** The classes that have it; with none, any value may. */
  domain: OntologyClass[];
  range: Range;
  subPropertyOf: string[];
  functional: boolean;
  ordered: boolean;
  /** The name of its language map on the wire, where that is not its own with `Map`. */
  readonly mapTerm?: string | undefined;
  /** A lone value is written without an array. */
  readonly bare: boolean;
  /** The term's `@type` where the ontology gives one; `null` for none. */
  coercion: string | null | undefined;
  /** The IRI that it is written under, as a list, when it is the ordered form of another property. */
  readonly orderedFormOf: string | undefined;
}

/** What a property takes. With no classes, no datatypes and no text, it takes any value. */
export interface Range {
  /** It takes IRIs and objects of these classes; of any class, when the list is empty. */
  readonly classes: readonly OntologyClass[] | undefined;
  /** XML Schema datatypes by local name. */
  readonly datatypes: readonly string[];
  /** It takes natural language. */
  readonly text: boolean;
  /** The literals and IRIs that the ontology lists for it. */
  readonly members: readonly Member[];
  /** It takes nothing but its members. */
  readonly closed: boolean;
}

/** One value of an enumeration. */
export interface Member {
  readonly value: string | number | boolean;
  /** The value is an individual's IRI, not a literal. */
  readonly individual: boolean;
  readonly description?: string | undefined;
}

export type Term = OntologyClass | OntologyProperty;
