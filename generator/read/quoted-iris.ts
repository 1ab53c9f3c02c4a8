import type { Diagnostic } from "../diagnostic.js";
import { reachable } from "../ontology/hierarchy.js";
import { RDF } from "../ontology/iri.js";
import { listed } from "../ontology/report.js";
import { expandPrefix, TAKE_CLASS_LISTS, TAKE_TERMS, USUAL_PREFIXES } from "./iris.js";
import { isBlank, type Quad, type Source } from "./source.js";
import { Statements } from "./statements.js";

const ADVICE = 'Write an IRI without quotes in Turtle, and as { "@id": … } in JSON-LD.';

/** The statements that have text where only a term can stand. */
function quotedIn(source: Source): Quad[] {
  const lists = source.quads.filter(({ predicate }) => TAKE_CLASS_LISTS.includes(predicate));
  const statements = new Statements(source, "", lists.length > 0 ? source.quads : []);
  const cells = reachable(lists.map(({ object }) => object).filter(isBlank), (cell) =>
    statements.objects(cell as string, `${RDF}rest`),
  );
  return source.quads.filter(
    ({ subject, predicate, object }) =>
      typeof object === "object" && (TAKE_TERMS.has(predicate) || (predicate === `${RDF}first` && cells.has(subject))),
  );
}

function textOf({ object }: Quad): string {
  return typeof object === "object" ? object.value.trim() : object;
}

/**
 * Reads `"rdfs:subClassOf": "as:Note"` as its author meant it. JSON-LD takes that for text unless the context says
 * otherwise, which is easy to miss.
 */
export function readQuotedIris<Given extends Source>(source: Given, report: (diagnostic: Diagnostic) => void): Given {
  const prefixes = { ...USUAL_PREFIXES, ...source.prefixes };
  const meant = new Map<Quad, string>();
  for (const quad of quotedIn(source)) {
    const iri = expandPrefix(textOf(quad), prefixes);
    if (/^(?:https?:\/\/|urn:)[^\s<>"]+$/.test(iri)) {
      meant.set(quad, iri);
      continue;
    }
    const message = `${JSON.stringify(textOf(quad))} is text where a term is needed, and is left out.`;
    const { file, line, subject } = quad;
    const term = isBlank(subject) ? undefined : subject;
    report({ severity: "warning", code: "wrong-kind", message, file, line, term, suggestion: ADVICE });
  }
  const [first] = meant.keys();
  if (first === undefined) return source;
  const texts = new Set([...meant.keys()].map((quad) => JSON.stringify(textOf(quad))));
  const message = `These are text where a term is needed, and are read as IRIs: ${listed(texts)}.`;
  report({ severity: "warning", code: "wrong-kind", message, file: first.file, line: first.line, suggestion: ADVICE });
  return { ...source, quads: source.quads.map((quad) => ({ ...quad, object: meant.get(quad) ?? quad.object })) };
}
