const HEADER: string = `@prefix : <https://bench.example/ns#> .
@prefix as: <https://www.w3.org/ns/activitystreams#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
<https://bench.example/ns> a owl:Ontology .`;

/** A tree four wide, in which some classes have a second parent and some a disjoint sibling. */
function classAt(index: number): string {
  const parent = (index - 1) >> 2;
  const parents = index === 0 ? "as:Object" : `:Type${parent}${index % 10 === 0 ? ", as:Document" : ""}`;
  const disjoint = index % 8 === 2 ? `; owl:disjointWith :Type${index - 1}` : "";
  return `:Type${index} a owl:Class ; rdfs:comment "What type ${index} is for." ; rdfs:subClassOf ${parents} ${disjoint} .`;
}

function propertyAt(index: number, classes: number): string {
  const type = (step: number): string => `:Type${(index * step) % classes}`;
  const range = ["xsd:string", "xsd:dateTime", type(7), `[ owl:unionOf (${type(11)} as:Link) ]`][index % 4];
  const kind = index % 3 === 0 ? "owl:FunctionalProperty" : "<http://www.w3.org/1999/02/22-rdf-syntax-ns#Property>";
  return `:field${index} a ${kind} ; rdfs:comment "What field ${index} holds." ; rdfs:domain ${type(1)} ; rdfs:range ${range} .`;
}

/** Turtle for an extension with two classes to every three properties, which is schema.org's proportion. */
export function ontologyOf(terms: number): string {
  const classes = Math.round(terms * 0.4);
  const statement = (index: number): string => (index < classes ? classAt(index) : propertyAt(index, classes));
  return [HEADER, ...Array.from({ length: terms }, (_, index) => statement(index))].join("\n");
}
