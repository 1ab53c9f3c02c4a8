import { XSD } from "../../runtime/model/term.js";
import type { Diagnostic } from "../diagnostic.js";
import { FEDLOOM, localNameOf, OWL, RDF, RDFS } from "../ontology/iri.js";
import type { ContextTerm } from "./context-terms.js";
import { plain, type RdfValue, type Statements, TRUE } from "./statements.js";

/** The names that a context has for one IRI, by the form of their values. */
export interface Forms {
  /** The one that the generated term is named after. */
  readonly main: ContextTerm;
  readonly isText: boolean;
  /** The name of its language map, if it has one. */
  readonly mapName: string | undefined;
}

export function formsOf(terms: readonly ContextTerm[]): Forms {
  const simple = terms.filter(({ containers }) => !containers.includes("@language"));
  const [map] = terms as [ContextTerm];
  const main = simple.find(({ name, iri }) => name === localNameOf(iri)) ?? simple[0];
  const mapName = terms.find((term) => !simple.includes(term))?.name;
  return { main: main ?? { ...map, name: map.name.replace(/(?<=.)Map$/, "") }, isText: mapName !== undefined, mapName };
}

/** Says what the definition leaves unsaid. The result tells whether it did. */
export function addUnlessSaid(out: Statements, subject: string, predicate: string, object: RdfValue): boolean {
  const isUnsaid = out.objects(subject, predicate).length === 0;
  if (isUnsaid) out.add(subject, predicate, object);
  return isUnsaid;
}

export function addWireName(out: Statements, { name, iri, nameIsTaken }: ContextTerm): void {
  if (!nameIsTaken) addUnlessSaid(out, iri, `${FEDLOOM}term`, plain(name));
}

/** Makes a property's values look on the wire as the context says, so that its readers and ours agree. */
export function addWireForm(out: Statements, { main, mapName }: Forms, report: (diagnostic: Diagnostic) => void): void {
  const { iri, name, coercion = "none", containers, file, line } = main;
  if (mapName !== undefined) {
    if (mapName !== `${name}Map`) addUnlessSaid(out, iri, `${FEDLOOM}mapTerm`, plain(mapName));
    return;
  }
  const ranges = out.objects(iri, `${RDFS}range`);
  const datatype = ranges.find(
    (range) => typeof range === "string" && range.startsWith(XSD) && !/anyURI$/i.test(range),
  );
  if (datatype !== undefined && (coercion === "@id" || coercion === "@vocab")) {
    const message = `The context reads "${name}" as an IRI, but its range is xsd:${localNameOf(String(datatype))}. The range is followed.`;
    report({ severity: "warning", code: "context-contradicts-range", file, line, term: iri, message });
  } else if (!ranges.includes(`${RDF}langString`)) {
    addUnlessSaid(
      out,
      iri,
      `${FEDLOOM}coercion`,
      /^(?:@|none$)/.test(coercion) ? plain(coercion.replace("@none", "none")) : coercion,
    );
  }
  if (containers.includes("@list")) addUnlessSaid(out, iri, `${FEDLOOM}ordered`, TRUE);
}

/** In RDF a list is one value, so "one at most" limits the lists and not their items. */
export function withoutLimitsOnLists(out: Statements): Statements["quads"] {
  return out.quads.filter(({ subject, predicate }) => {
    const isLimit = predicate === `${OWL}maxCardinality` || predicate === `${OWL}cardinality`;
    return !isLimit || out.objects(subject, `${FEDLOOM}ordered`).length === 0;
  });
}
