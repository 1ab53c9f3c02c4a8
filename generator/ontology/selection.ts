import { closest } from "../../runtime/model/spelling.js";
import { toArray } from "../../runtime/model/value.js";
import { everyPartOf } from "../constraints/model.js";
import { declaredBy, reachable, takesCommon } from "./hierarchy.js";
import { localNameOf } from "./iri.js";
import type { Linker } from "./linker.js";
import type { Ontology, Term } from "./model.js";
import { listed } from "./report.js";

/** The term that an option names: by its IRI, with its prefix, by its local name, or by the name that it was given. */
export function termNamed(linker: Linker, text: string, option: string): Term | undefined {
  const terms = [...linker.own.values()];
  const spellings: ((term: Term) => string)[] = [
    ({ iri }) => iri,
    (term) => linker.show(term),
    ({ iri, ontology }) => (iri.startsWith(ontology.namespace) ? `${ontology.prefix}:${localNameOf(iri)}` : iri),
    ({ name }) => name,
    ({ iri, ontology }) => (iri.startsWith(ontology.namespace) ? localNameOf(iri) : iri),
    ({ iri }) => localNameOf(iri),
  ];
  const matches = spellings.map((spell) => terms.filter((term) => text !== "" && spell(term) === text));
  const [term, ...others] = matches.find((found) => found.length > 0) ?? [];
  if (term !== undefined && others.length === 0) return term;
  const names = terms.map(({ iri }) => localNameOf(iri));
  const meant = term === undefined ? closest(text, names) : listed([term, ...others].map((one) => linker.show(one)));
  linker.report.add("error", {
    code: "unknown-term",
    message: `${option} names ${JSON.stringify(text)}, which is ${term === undefined ? "not defined here" : "ambiguous"}.`,
    suggestion: meant && (term === undefined ? `Did you mean ${meant}?` : `Choose between ${meant}.`),
  });
  return undefined;
}

/** Cuts an ontology down to some terms and what they need: ancestors, properties, and the classes in their ranges. */
export function keepOnly(linker: Linker, ontology: Ontology, roots: readonly Term[]): void {
  let commonAdded = false;
  const needed = reachable(roots, (term): readonly Term[] => {
    if (!linker.isOwn(term)) return [];
    const named = everyPartOf(term.constraints ?? []).flatMap(({ path, class: type }) => [
      ...toArray(path),
      ...toArray(type),
    ]);
    if (term.kind === "property") {
      return [...(term.range.classes ?? []), ...(roots.includes(term) ? term.domain : []), ...named];
    }
    const properties = commonAdded ? term.properties : declaredBy(term);
    commonAdded ||= takesCommon(term);
    return [...term.parents, ...properties, ...named];
  });
  const kept = (term: Term): boolean => needed.has(term) || !linker.isOwn(term);
  ontology.classes = ontology.classes.filter(kept);
  ontology.properties = ontology.properties.filter(kept);
  ontology.common = ontology.common.filter(kept);
  const fields = new Set(ontology.classes.flatMap(({ properties }) => properties));
  ontology.restated = ontology.restated.filter((property) => fields.has(property));
  for (const property of ontology.properties) property.domain = property.domain.filter(kept);
}
