import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { FedloomError } from "../../runtime/model/errors.js";

const TAKEN_PREFIXES: readonly string[] = ["as", "fedloom", "owl", "rdf", "rdfs", "vann", "xsd"];

function namespaceOf(name: string, given: string | undefined): string {
  if (given === undefined) return `https://${name.toLowerCase().replaceAll("_", "-")}.example/ns#`;
  if (!URL.canParse(given) || /[^!-\uffff]|[<>"{}|^`\\]|#./.test(given)) {
    const message = `${JSON.stringify(given)} cannot be a namespace. Give an absolute IRI, such as https://example.com/ns#.`;
    throw new FedloomError("invalid-namespace", message);
  }
  return /[#/]$/.test(given) ? given : `${given}#`;
}

/** A commented ontology, in Turtle, that generates as it is. */
export function starterOntology(name: string, givenNamespace?: string): string {
  if (!/^[a-z][\w-]*$/i.test(name)) {
    const rule = 'Use a letter and then letters, digits, "-" or "_", as in "recipes". The file is set by --out.';
    throw new FedloomError("invalid-vocabulary-name", `${JSON.stringify(name)} cannot name a vocabulary. ${rule}`);
  }
  const namespace = namespaceOf(name, givenNamespace);
  const prefix = TAKEN_PREFIXES.includes(name.toLowerCase()) ? `my-${name}` : name;
  const title = name.charAt(0).toUpperCase() + name.slice(1).replace(/[-_]+/g, " ");
  return `# An extension of Activity Streams, in Turtle. Replace the sample terms with your own, and run:
#
#   fedloom generate ${name}.ttl --out src/${name} --docs public/ns

@prefix as:      <https://www.w3.org/ns/activitystreams#> .
@prefix fedloom: <urn:fedloom:> .
@prefix owl:     <http://www.w3.org/2002/07/owl#> .
@prefix rdf:     <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs:    <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd:     <http://www.w3.org/2001/XMLSchema#> .

# Other servers know a term by its IRI, which begins with this namespace.
# Before you federate, make it an address that you control, here and in the next statement.
@prefix ${prefix}: <${namespace}> .

<${namespace.replace(/#$/, "")}> a owl:Ontology ;
  rdfs:label "${title}" ;
  rdfs:comment "Recipes, and the people who cook them." .

# A class becomes a type with all the properties of its parents. Comments become its documentation.
# The fallback is what a server without this vocabulary sees: it shows a Recipe as a Note, instead of dropping it.
${prefix}:Recipe a owl:Class ;
  rdfs:comment "How to make a dish." ;
  rdfs:subClassOf as:Note ;
  fedloom:fallback as:Note ;
  owl:disjointWith as:Activity .

# A subclass of as:Activity has an actor and an object, and can be sent to an inbox.
${prefix}:Cook a owl:Class ;
  rdfs:comment "The actor cooked the object, a \`Recipe\`." ;
  rdfs:subClassOf as:Activity .

# The domain says which types have a property, and the range what it takes.
# A functional property has one value: this one is a number.
${prefix}:servings a owl:DatatypeProperty, owl:FunctionalProperty ;
  rdfs:comment "How many people it feeds." ;
  rdfs:domain [ owl:unionOf ( ${prefix}:Recipe ${prefix}:Cook ) ] ;
  rdfs:range xsd:positiveInteger .

# Any other property is an array.
${prefix}:ingredient a owl:DatatypeProperty ;
  rdfs:comment "What goes into the dish." ;
  rdfs:domain ${prefix}:Recipe ;
  rdfs:range xsd:string .

# Natural language gives two fields: advice, and adviceMap with a text for each language.
${prefix}:advice a owl:DatatypeProperty ;
  rdfs:comment "What to watch out for." ;
  rdfs:domain ${prefix}:Recipe ;
  rdfs:range rdf:langString .

# An enumeration becomes a union of literals.
${prefix}:difficulty a owl:DatatypeProperty, owl:FunctionalProperty ;
  rdfs:comment "How much practice the dish takes." ;
  rdfs:domain ${prefix}:Recipe ;
  rdfs:range [ a rdfs:Datatype ; owl:oneOf ( "easy" "moderate" "hard" ) ] .

# An object property takes IRIs or embedded objects. Its domain may be a type of another vocabulary.
${prefix}:recommends a owl:ObjectProperty ;
  rdfs:comment "Recipes that a note speaks well of." ;
  rdfs:domain as:Note ;
  rdfs:range ${prefix}:Recipe .
`;
}

/** Writes a starter ontology to a new file. An existing file is never replaced. */
export async function writeStarter(file: string, ontology: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, ontology, { flag: "wx" }).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== "EEXIST") throw cause;
    throw new FedloomError("file-exists", `${file} exists already. Choose another name, or give --out.`, { cause });
  });
}
