import type { Diagnostic } from "../diagnostic.js";
import { append } from "../ontology/graph.js";
import { FEDLOOM, localNameOf, namespaceOf, OWL, RDFS } from "../ontology/iri.js";
import type { Term } from "../ontology/model.js";
import type { ContextTerm } from "./context-terms.js";
import { looksLikeClass } from "./guess.js";
import type { Statements } from "./statements.js";

/** What the terms of one vocabulary's contexts are read against. */
export interface Surroundings {
  /** The vocabulary's statements, to add to. */
  readonly out: Statements;
  /** The terms that those statements declared. */
  readonly declared: ReadonlySet<string>;
  /** Whether some vocabulary defines a term, which then needs no guess. */
  readonly isDefined: (iri: string) => boolean;
  /** The definition of a term that is bundled, or that comes from an extension which this run builds on. */
  readonly earlierTerm: (iri: string, name?: string) => Term | undefined;
  readonly report: (diagnostic: Diagnostic) => void;
}

const MODELLED: ReadonlySet<string> = new Set(["@set", "@list", "@language", "@graph"]);

function isList({ containers }: ContextTerm): boolean {
  return containers.includes("@list");
}

function isModelled({ name, iri, reverse, containers, file, line }: ContextTerm, { report }: Surroundings): boolean {
  const construct = reverse ? "@reverse" : containers.find((container) => !MODELLED.has(container));
  if (construct === undefined) return true;
  const message = `"${name}" uses ${construct}, which is not modelled. Its values are kept as unknown members.`;
  report({ severity: "warning", code: "unsupported-term", file, line, term: iri, message });
  return false;
}

function checkPrefix({ name, iri, file, line }: ContextTerm, { report }: Surroundings): void {
  const prefix = /^(?!urn:|did:|tag:|_:)([^:]+):(?!\/\/)/.exec(iri)?.[1];
  if (prefix === undefined) return;
  const message = `"${name}" stands for ${iri}, but "${prefix}" is not declared as a prefix. That text is its IRI.`;
  report({ severity: "warning", code: "undeclared-prefix", file, line, term: iri, message });
}

/** A list under a second name, as `orderedItems` is for `items`, is a property of its own. */
function asOrderedForm(term: ContextTerm, { out, isDefined }: Surroundings): ContextTerm {
  const iri = namespaceOf(term.iri) + term.name;
  if (isDefined(iri)) return { ...term, iri };
  out.add(iri, `${FEDLOOM}orderedFormOf`, term.iri);
  for (const predicate of [`${RDFS}domain`, `${RDFS}range`]) {
    for (const object of out.objects(term.iri, predicate)) out.add(iri, predicate, object);
  }
  return { ...term, iri };
}

/** The terms that become classes and properties, by IRI. Where several IRIs have one name, the first keeps it. */
export function selectTerms(terms: readonly ContextTerm[], surroundings: Surroundings): Map<string, ContextTerm[]> {
  const { out, declared, isDefined } = surroundings;
  const unordered = new Set(terms.filter((term) => !isList(term)).map(({ iri }) => iri));
  const byIri = new Map<string, ContextTerm[]>();
  const byName = new Map<string, ContextTerm>();
  for (const term of terms.toSorted((a, b) => Number(declared.has(b.iri)) - Number(declared.has(a.iri)))) {
    const { name, iri } = term;
    const holder = byName.get(name) ?? term;
    byName.set(name, holder);
    out.place = term;
    if (holder.iri !== iri && holder.file !== term.file && !declared.has(iri)) {
      // Two editions of one context: payloads may use either IRI.
      out.add(holder.iri, OWL + (looksLikeClass(out, holder) ? "equivalentClass" : "equivalentProperty"), iri);
    } else if (isModelled(term, surroundings)) {
      const isSecond = isList(term) && name !== localNameOf(iri) && !name.includes(":");
      const hasFirst = unordered.has(iri) || (isDefined(iri) && !declared.has(iri));
      const named = { ...term, nameIsTaken: holder.iri !== iri };
      const selected = isSecond && hasFirst ? asOrderedForm(named, surroundings) : named;
      if (!byIri.has(selected.iri)) checkPrefix(term, surroundings);
      append(byIri, selected.iri, selected);
    }
  }
  return byIri;
}
