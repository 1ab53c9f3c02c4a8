import { Unreadable } from "./problem.js";
import type { Document } from "./source.js";

export type Syntax = "turtle" | "json" | "xml";

/** Turtle may also open with `[` or `{`, but never goes on as JSON does. */
const JSON_START: RegExp = /^\s*(?:\{(?!\s*(?:<|[\w-]*:\w))|\[\s*(?:[{"]|\]\s*$))/;

/** An IRI has no white space, and no element that opens RDF/XML can do without an attribute. */
const XML_START: RegExp = /^\s*<(?:[?!]|[\w.:-]+\s)/;

const CONVERT = "Save it as Turtle or RDF/XML, as Protégé and `robot convert` can.";
const FOREIGN: readonly { start: RegExp; what: string; suggestion: string }[] = [
  {
    start: /^\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html[\s>])/i,
    what: "a web page",
    suggestion: 'Download it again with the header "Accept: text/turtle, application/ld+json".',
  },
  { start: /<Ontology\s[^>]*xmlns="http:\/\/www\.w3\.org\/2002\/07\/owl#"/, what: "OWL/XML", suggestion: CONVERT },
  { start: /^\s*(?:Prefix|Ontology)\s*\(/, what: "OWL's functional syntax", suggestion: CONVERT },
  { start: /^\s*(?:Prefix|Ontology):\s/, what: "OWL's Manchester syntax", suggestion: CONVERT },
];

/** Tells the syntax by content, since the names of published files often mislead. */
export function syntaxOf({ file, text }: Document): Syntax {
  const opening = text.slice(0, 4096);
  const foreign = opening.includes("<rdf:RDF") ? undefined : FOREIGN.find(({ start }) => start.test(opening));
  if (foreign) {
    const message = `This is ${foreign.what}, not Turtle, RDF/XML or JSON-LD.`;
    throw new Unreadable({ code: "unknown-syntax", file, message, suggestion: foreign.suggestion });
  }
  if (JSON_START.test(text)) return "json";
  return XML_START.test(text) ? "xml" : "turtle";
}
