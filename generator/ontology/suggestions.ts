import { AS } from "../../runtime/model/term.js";
import type { Diagnostic } from "../diagnostic.js";
import { lineageOf } from "./hierarchy.js";
import { FEDLOOM, localNameOf } from "./iri.js";
import type { Ontology, OntologyClass } from "./model.js";
import { Report } from "./report.js";

/** The types of Activity Streams that tell a peer nothing about how to show or handle a value. */
const ABSTRACT: readonly string[] = ["Object", "Activity", "IntransitiveActivity"].map((name) => AS + name);

function isCoreType({ iri, typeless }: OntologyClass): boolean {
  return iri.startsWith(AS) && !ABSTRACT.includes(iri) && !typeless;
}

/** Whether a class repeats one of an earlier vocabulary, which is then its parent under the same IRI. */
function isRepeated({ iri, parents }: OntologyClass): boolean {
  return parents.some((parent) => parent.iri === iri);
}

/** The nearest core type above a class, unless the way leads through a parent that gets the suggestion itself. */
function suggestedFallback(type: OntologyClass): OntologyClass | undefined {
  if (type.fallback !== undefined || type.typeless || isRepeated(type)) return undefined;
  const earlier = type.parents.filter((parent) => parent.ontology !== type.ontology || isRepeated(parent));
  return earlier.flatMap((parent) => [...lineageOf(parent)]).find(isCoreType);
}

/** Notes that suggest `fedloom:fallback` for the classes that extend a type which other servers show or act on. */
export function suggestFallbacks({ classes, namespace, prefix }: Ontology): Diagnostic[] {
  const report = new Report();
  for (const type of classes) {
    const fallback = suggestedFallback(type);
    if (fallback === undefined) continue;
    const core = localNameOf(fallback.iri);
    const name = type.iri.startsWith(namespace) ? `${prefix}:${type.iri.slice(namespace.length)}` : `<${type.iri}>`;
    const finding = {
      code: "no-fallback",
      message: `A server that lacks this vocabulary cannot tell that these types extend ${core}, and may drop them`,
      at: type.place,
      term: type.iri,
      suggestion: [
        `To send them as ${core} too, give each a fallback. A fallback of "none" sends a type as it is.`,
        `  @prefix fedloom: <${FEDLOOM}> .`,
        `  ${name} fedloom:fallback as:${core} .`,
      ].join("\n"),
    };
    report.gather("note", finding, name);
  }
  return report.diagnostics();
}
