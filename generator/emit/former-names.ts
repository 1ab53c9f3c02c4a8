import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { termsOfProperty } from "../../runtime/model/definitions.js";
import { AS_CONTEXT, type Term as ContextTerm } from "../../runtime/model/term.js";
import { fieldNamesOf, fieldsOf, reachable } from "../ontology/hierarchy.js";
import { termsOf } from "../ontology/known.js";
import type { Ontology, Term } from "../ontology/model.js";
import { propertyDefinitionOf } from "./definitions.js";

// An alias in the vocabulary's own namespace is what a term was called before. Its name stays in the context, so that
// documents which name the context by its URL are still read.

function spellingsOf(term: Term, name: string): string[] {
  return term.kind === "property" ? fieldNamesOf(term, name) : [name];
}

/** The name that an alias keeps in the context, unless it means something else where the term is used. */
export function formerNameOf(term: Term, alias: string): string | undefined {
  const { ontology } = term;
  const name = alias.slice(ontology.namespace.length);
  if (!alias.startsWith(ontology.namespace) || !/^\p{L}[^:/#]*$/u.test(name)) return undefined;
  const neighbours = [
    ...[...reachable([ontology], ({ imports }) => imports)].flatMap(termsOf),
    ...ontology.restated,
    ...(term.kind === "property" ? term.domain.flatMap((type) => [...fieldsOf(type).keys()]) : []),
  ];
  const taken = new Set([
    ontology.prefix,
    ...Object.keys(bundledContext(AS_CONTEXT) ?? {}),
    ...neighbours.flatMap((each) => spellingsOf(each, each.term)),
  ]);
  return spellingsOf(term, name).some((spelling) => taken.has(spelling)) ? undefined : name;
}

/** The context's terms for the former names in a vocabulary. */
export function formerTermsOf(ontology: Ontology): ContextTerm[] {
  return termsOf(ontology).flatMap((term) =>
    term.aliases.flatMap((iri) => {
      const name = formerNameOf(term, iri);
      if (name === undefined) return [];
      if (term.kind === "class") return [{ name, iri }];
      const definition = { ...propertyDefinitionOf(term), iri, name, term: name, mapTerm: `${name}Map` };
      return termsOfProperty(definition).map(([, each]) => each);
    }),
  );
}
