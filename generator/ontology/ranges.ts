import { closest } from "../../runtime/model/spelling.js";
import { XSD } from "../../runtime/model/term.js";
import { isBlank, type Quad } from "../read/source.js";
import { descriptionOf } from "./annotations.js";
import { ANY_LITERAL, isDatatype, valueOfLiteral, XSD_DATATYPES } from "./datatypes.js";
import { alternativesOf, enumerationOf, expand, reportAnonymous, unionOf } from "./expressions.js";
import { append, type Link } from "./graph.js";
import { compareText, isBuiltIn, localNameOf, OWL, RDF, RDFS } from "./iri.js";
import type { Linker } from "./linker.js";
import type { Member, OntologyClass, OntologyProperty, Range } from "./model.js";

/** A range, with what it implies about how the property is written. */
export interface RangeAndForm {
  readonly range: Range;
  readonly list: boolean;
  readonly json: boolean;
}

const DATATYPES_OF: ReadonlyMap<string, readonly string[]> = new Map([
  [`${RDFS}Literal`, ANY_LITERAL],
  [`${XSD}anySimpleType`, ANY_LITERAL],
  [`${XSD}anyAtomicType`, ANY_LITERAL],
  [`${RDF}HTML`, ["string"]],
  [`${RDF}XMLLiteral`, ["string"]],
  [`${OWL}real`, ["decimal"]],
  [`${OWL}rational`, ["decimal"]],
  ...XSD_DATATYPES.map((name): [string, string[]] => [XSD + name, [name]]),
]);
const TEXT: readonly string[] = [`${RDF}langString`, `${RDF}dirLangString`, `${RDF}PlainLiteral`];

/** The alternatives of one range, as they are met. */
class Alternatives {
  readonly classes = new Set<OntologyClass>();
  readonly datatypes = new Set<string>();
  readonly members = new Map<Member["value"], Member>();
  anyObject = false;
  anyValue = false;
  text = false;
  list = false;
  json = false;
  /** Something besides an enumeration was met. */
  open = false;

  addDatatypes(names: readonly string[]): void {
    for (const name of names) this.datatypes.add(name);
  }

  toRange(): Range {
    const takesObjects = this.anyObject || this.classes.size > 0;
    const classes = this.anyObject ? [] : [...this.classes].sort((a, b) => compareText(a.iri, b.iri));
    const text = this.text && !takesObjects && [...this.datatypes].every((name) => name === "string");
    if (text || this.anyValue || this.json)
      return { classes: undefined, datatypes: [], text, members: [], closed: false };
    const datatypes = [...new Set([...this.datatypes, ...(this.text ? ["string"] : [])])].sort(compareText);
    const members = [...this.members.values()];
    return {
      classes: takesObjects ? classes : undefined,
      datatypes,
      text,
      members,
      closed: !this.open && members.length > 0,
    };
  }
}

/** Reads what the properties of one run take. */
export class RangeReader {
  readonly #linker: Linker;
  readonly #instances = new Map<string, string[]>();

  constructor(linker: Linker) {
    this.#linker = linker;
    for (const { subject, object } of linker.graph.using(`${RDF}type`)) {
      if (typeof object === "string" && !isBlank(subject) && linker.own.has(object))
        append(this.#instances, object, subject);
    }
  }

  read(property: OntologyProperty, starts: readonly Link[]): RangeAndForm {
    const { graph } = this.#linker;
    const found = new Alternatives();
    const direct = alternativesOf(this.#linker, property.iri, starts);
    for (const link of expand(direct, (node) => this.#basesOf(node))) this.#add(found, property, link);
    if (found.classes.size + found.datatypes.size === 0 && !found.text && !found.anyObject) {
      if (graph.isA(property.iri, `${OWL}ObjectProperty`)) found.anyObject = true;
      else if (graph.isA(property.iri, `${OWL}DatatypeProperty`)) found.addDatatypes(ANY_LITERAL);
    }
    return { range: found.toRange(), list: found.list, json: found.json };
  }

  /** The datatypes that a datatype of the ontology's own is defined by. */
  #basesOf(node: string): Link[] {
    const { graph } = this.#linker;
    if (isBuiltIn(node)) return [];
    const named = isDatatype(graph, node) ? [`${OWL}equivalentClass`, `${RDFS}subClassOf`] : [];
    const narrowed = graph.links(node, `${OWL}oneOf`).length > 0 ? [] : graph.links(node, `${OWL}onDatatype`, ...named);
    return [...narrowed, ...unionOf(this.#linker, node)];
  }

  #add(found: Alternatives, property: OntologyProperty, link: Link): void {
    const { graph } = this.#linker;
    const { object: node } = link;
    const listed = enumerationOf(this.#linker, node);
    const named = this.#linker.get(node);
    if (listed.length > 0) {
      if (named?.kind === "class") found.classes.add(named);
      for (const quad of listed) this.#addMember(found, quad, named === undefined);
    } else if (named === undefined && this.#basesOf(node).length > 0) {
      return;
    } else if (node === `${RDF}List`) {
      found.list = true;
    } else {
      found.open = true;
      if (isBuiltIn(node)) this.#addBuiltIn(found, link);
      else if (isDatatype(graph, node)) found.datatypes.add("string");
      else this.#addClass(found, property, link);
    }
  }

  #addMember(found: Alternatives, { object }: Quad, anonymous: boolean): void {
    if (typeof object === "object") {
      const { value, datatype } = valueOfLiteral(object);
      found.members.set(value, { value, individual: false });
      found.datatypes.add(datatype);
    } else if (!isBlank(object)) {
      this.#addIndividual(found, object);
      if (anonymous) found.datatypes.add("anyURI");
    }
  }

  #addIndividual(found: Alternatives, iri: string): void {
    found.members.set(iri, { value: iri, individual: true, description: descriptionOf(this.#linker.graph, iri) });
  }

  #addBuiltIn(found: Alternatives, link: Link): void {
    const { object: iri } = link;
    const datatypes = DATATYPES_OF.get(iri);
    if (datatypes !== undefined) found.addDatatypes(datatypes);
    else if (TEXT.includes(iri)) found.text = true;
    else if (iri === `${RDF}JSON`) found.json = true;
    else if (!iri.startsWith(XSD)) found.anyObject = true;
    else {
      const meant = closest(localNameOf(iri), XSD_DATATYPES);
      const message = `There is no datatype xsd:${localNameOf(iri)}. It is read as xsd:${meant ?? "string"}.`;
      this.#linker.report.add("warning", { code: "unknown-datatype", message, at: link, term: iri });
      found.datatypes.add(meant ?? "string");
    }
  }

  #addClass(found: Alternatives, property: OntologyProperty, link: Link): void {
    const { graph } = this.#linker;
    if (isBlank(link.object)) reportAnonymous(this.#linker, property.iri, link, "a range");
    const type = isBlank(link.object) ? undefined : this.#linker.find("class", link);
    if (type !== undefined && !type.open) {
      found.classes.add(type);
      for (const iri of (this.#instances.get(type.iri) ?? []).toSorted(compareText)) this.#addIndividual(found, iri);
    } else if (graph.isA(property.iri, `${OWL}DatatypeProperty`)) {
      found.addDatatypes(ANY_LITERAL);
    } else if (graph.isA(property.iri, `${OWL}ObjectProperty`) || /^\p{Lu}/u.test(localNameOf(link.object))) {
      found.anyObject = true;
    } else {
      found.anyValue = true;
    }
  }
}
