import { registry } from "fedloom";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { link } from "../../generator/link.js";
import { vocabularyOf } from "../../generator/load.js";
import { publish } from "../../generator/publish/index.js";

export const PREFIXES = `
@prefix as: <https://www.w3.org/ns/activitystreams#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix fedloom: <urn:fedloom:> .
@prefix birds: <https://birds.example/ns#> .
`;

/** Every kind of class and property, and a name that Activity Streams has too. */
export const BIRDS = `${PREFIXES}
<https://birds.example/ns> a owl:Ontology ; rdfs:label "Birds" ; rdfs:comment "Who saw which bird." .
birds:Bird a owl:Class ; rdfs:subClassOf as:Object ; owl:disjointWith as:Activity ; rdfs:comment "A wild bird." .
birds:Owl a owl:Class ; rdfs:subClassOf birds:Bird ; rdfs:label "Night hunter" .
birds:Sighting a owl:Class ; rdfs:subClassOf as:Activity ; rdfs:comment "The actor saw a \`Bird\`." .
birds:Survey a owl:Class ; rdfs:subClassOf birds:Sighting, as:Event .
birds:Update a owl:Class ; rdfs:subClassOf as:Activity ; owl:deprecated true .
birds:Ring a owl:Class ; fedloom:typeless true .
birds:flockSize a owl:FunctionalProperty ; rdfs:domain birds:Sighting ; rdfs:range xsd:positiveInteger .
birds:seenAt a owl:FunctionalProperty ; rdfs:domain birds:Sighting ; rdfs:range xsd:dateTime .
birds:route a owl:ObjectProperty ; rdfs:domain birds:Survey ; rdfs:range as:Place ; fedloom:ordered true .
birds:wingspan a owl:FunctionalProperty ; rdfs:domain birds:Bird ; rdfs:range xsd:decimal ; rdfs:comment "In mètres." .
birds:hatched a owl:FunctionalProperty ; rdfs:domain birds:Bird ; rdfs:range xsd:date .
birds:migrates a owl:FunctionalProperty ; rdfs:domain birds:Bird ; rdfs:range xsd:boolean .
birds:song a owl:DatatypeProperty ; rdfs:domain birds:Bird ; rdfs:range rdf:langString .
birds:diet a owl:DatatypeProperty ; rdfs:domain birds:Bird ; rdfs:range [ owl:oneOf ( "seeds" "mice" ) ] .
birds:mate a owl:ObjectProperty ; rdfs:domain birds:Bird ; rdfs:range birds:Bird ; fedloom:bare true .
birds:ring a owl:FunctionalProperty ; rdfs:domain birds:Bird ; rdfs:range birds:Ring .
birds:serial a owl:FunctionalProperty ; rdfs:domain birds:Ring ; rdfs:range xsd:string .
birds:depicts a owl:ObjectProperty ; rdfs:domain as:Note ; rdfs:range birds:Bird .
birds:remark a rdf:Property .
`;

/** What --docs writes for a definition, beside the descriptors that the generated module would export. */
export async function published(text: string, file = "definition.ttl") {
  const { ontology, sources, diagnostics } = await link([{ file, text }]);
  if (ontology === undefined) throw new Error(JSON.stringify(diagnostics));
  const files = Object.fromEntries((await publish(ontology, sources)).map(({ path, text }) => [path, text]));
  const vocabulary = vocabularyOf(ontology, bundledVocabularies);
  const terms = Object.fromEntries([...vocabulary.types, ...vocabulary.properties].map((term) => [term.name, term]));
  return { files, ontology, diagnostics, terms, registry: registry.with(vocabulary) };
}
