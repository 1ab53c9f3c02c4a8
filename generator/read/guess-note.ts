import { AS, XSD } from "../../runtime/model/term.js";
import type { Diagnostic } from "../diagnostic.js";
import { OWL, RDFS } from "../ontology/iri.js";
import type { ContextTerm } from "./context-terms.js";
import type { Guesses } from "./guess.js";

const MOST_NAMES = 6;

function names(terms: readonly ContextTerm[]): string {
  const shown = terms.slice(0, MOST_NAMES).map(({ name }) => name);
  return shown.join(", ") + (terms.length > MOST_NAMES ? ` and ${terms.length - MOST_NAMES} more` : "");
}

/** Turtle that refines the first guess of each kind. It is valid as it stands, for the user to edit. */
function refinement({ types, withoutDomain, untyped }: Guesses): string[] {
  const [type] = types;
  const [property] = withoutDomain;
  const open = untyped.find((term) => term !== property) ?? untyped[0];
  return [
    ...Object.entries({ as: AS, owl: OWL, rdfs: RDFS, xsd: XSD }).map(([name, iri]) => `@prefix ${name}: <${iri}> .`),
    ...(type ? [`<${type.iri}> rdfs:subClassOf as:Activity .`] : []),
    ...(property ? [`<${property.iri}> rdfs:domain ${type ? `<${type.iri}>` : "as:Note"} .`] : []),
    ...(open ? [`<${open.iri}> a owl:FunctionalProperty ; rdfs:range xsd:string .`] : []),
  ];
}

/** Tells what a context left open, what was made of it, and how to say better. */
export function noteOfGuesses(guesses: Guesses, extendsObject: boolean): Diagnostic | undefined {
  const { types, withoutDomain, single, untyped } = guesses;
  const findings = [
    [types, extendsObject ? "Subtypes of as:Object" : "Types with no parent"],
    [withoutDomain, extendsObject ? "Properties of every object" : "Properties of every type"],
    [single, "With one value at most"],
    [untyped, "With values of any kind"],
  ] as const;
  const made = findings.filter(([terms]) => terms.length > 0);
  const first = made[0]?.[0][0];
  if (first === undefined) return undefined;
  const advice = [
    ...made.map(([terms, guess]) => `${guess}: ${names(terms)}.`),
    "To refine this, give a Turtle file beside the context, with lines such as:",
    ...refinement(guesses).map((line) => `  ${line}`),
  ];
  const message = "A context has no hierarchy, domains or cardinalities, so these were guessed.";
  return { severity: "note", code: "guessed-from-context", file: first.file, message, suggestion: advice.join("\n") };
}
