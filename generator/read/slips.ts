import { XSD } from "../../runtime/model/term.js";
import type { Diagnostic } from "../diagnostic.js";
import { BUILT_IN, localNameOf, namespaceOf, OWL, RDF, RDFS } from "../ontology/iri.js";
import { listed } from "../ontology/report.js";
import { isSchemaOrg } from "./datatype-names.js";
import { TYPE } from "./iris.js";
import type { Quad, Source } from "./source.js";

const LANGUAGES: readonly string[] = [RDF, RDFS, OWL];
const HYDRA = "http://www.w3.org/ns/hydra/core#";

function homesIn(namespace: string, names: string): [string, string][] {
  return names.split(" ").map((name) => [name, namespace]);
}

/** The namespace that each construct is in. RDF, RDFS and OWL are easily mixed up, even in published ontologies. */
const HOMES: ReadonlyMap<string, string> = new Map([
  ...homesIn(RDF, "Property type langString List"),
  ...homesIn(RDFS, "Class Datatype Literal Resource comment domain label range subClassOf subPropertyOf"),
  ...homesIn(OWL, "DatatypeProperty FunctionalProperty ObjectProperty Ontology Thing"),
  ...homesIn(OWL, "disjointWith equivalentClass equivalentProperty oneOf unionOf"),
]);

/** The IRIs of RDF, RDFS, OWL and XML Schema begin with `http:`, though their documents are served with TLS. */
function withPlainScheme(iri: string): string {
  if (!iri.startsWith("https://www.w3.org/")) return iri;
  const plain = iri.replace("https:", "http:");
  return [...LANGUAGES, XSD].includes(namespaceOf(plain)) ? plain : iri;
}

function inItsHome(iri: string): string {
  if (iri === `${OWL}Class` || !LANGUAGES.some((namespace) => iri.startsWith(namespace))) return iri;
  const name = localNameOf(iri);
  return (HOMES.get(name) ?? namespaceOf(iri)) + name;
}

/** schema.org and Hydra have a `Class` of their own to declare terms with, and schema.org a `Property`. */
function asDeclaration(kind: string): string {
  const [namespace, name] = [namespaceOf(kind), localNameOf(kind)];
  const declares = (isSchemaOrg(namespace) || namespace === HYDRA) && (name === "Class" || name === "Property");
  return declares ? HOMES.get(name) + name : kind;
}

function shown(iri: string): string {
  const [prefix] = Object.entries(BUILT_IN).find(([, namespace]) => namespace === namespaceOf(iri)) ?? [];
  return `${prefix}:${localNameOf(iri)}`;
}

/** Reads the constructs of RDF, RDFS and OWL as they were meant: `rdf:Class` as `rdfs:Class`, `https:` as `http:`. */
export function mendConstructs<Given extends Source>(source: Given, report: (diagnostic: Diagnostic) => void): Given {
  const slips = new Map<string, Quad>();
  function mended(iri: string, quad: Quad): string {
    const written = withPlainScheme(iri);
    const meant = inItsHome(written);
    if (meant !== written && !slips.has(written)) slips.set(written, quad);
    return meant;
  }
  function mendedObject(quad: Quad, predicate: string): Quad["object"] {
    const { object } = quad;
    if (typeof object === "string") {
      if (predicate === TYPE) return asDeclaration(mended(object, quad));
      // A coercion is the IRI that documents use, however it is spelt.
      return predicate.endsWith(":coercion") ? object : mended(object, quad);
    }
    const datatype = withPlainScheme(object.datatype);
    return datatype === object.datatype ? object : { ...object, datatype };
  }
  const quads = source.quads.map((quad) => {
    const predicate = mended(quad.predicate, quad);
    const object = mendedObject(quad, predicate);
    return predicate === quad.predicate && object === quad.object ? quad : { ...quad, predicate, object };
  });
  const [first] = slips.values();
  if (first !== undefined) {
    const readings = [...slips.keys()].map((iri) => `${shown(iri)} is read as ${shown(inItsHome(iri))}`);
    const message = `These constructs are in the wrong namespace: ${listed(readings)}.`;
    report({ severity: "warning", code: "unknown-construct", message, file: first.file, line: first.line });
  }
  return { ...source, quads };
}
