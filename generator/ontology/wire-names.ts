import { prefixOf } from "../../runtime/model/term.js";
import { fieldNamesOf } from "./hierarchy.js";
import { asIdentifier, capitalised, firstFree } from "./identifiers.js";
import { FEDLOOM, localNameOf, namespaceOf } from "./iri.js";
import type { Ontology, Term } from "./model.js";
import type { Prefixes } from "./prefixes.js";
import type { Scope } from "./scope.js";

function spellingsOf(term: Term, name: string): string[] {
  return term.kind === "property" ? fieldNamesOf(term, name) : [name];
}

/** Whether JSON-LD lets a name stand for an IRI. One that looks like an IRI must expand to it. */
function canStandFor(name: string, iri: string): boolean {
  if (name.includes(":")) return name === iri || /[#/:]$/.test(prefixOf({ name, iri })?.iri ?? "");
  return name !== "" && !name.includes("/") && !/^[@$]/.test(name) && !["id", "type", "__proto__"].includes(name);
}

/** Gives each term its name on the wire: its local name if that is free, and otherwise that with a prefix. */
export function assignWireNames(
  scope: Scope,
  ontologies: readonly Ontology[],
  ranked: readonly Term[],
  prefixes: Prefixes,
): void {
  const holders = new Map<string, Term>();
  const hold = (term: Term): void => {
    for (const spelling of spellingsOf(term, term.term)) holders.set(spelling, term);
  };
  const stated = (term: Term): string | undefined => scope.graph.value(term.iri, `${FEDLOOM}term`);
  for (const term of scope.known.terms()) hold(term);

  const displaced: Term[] = [];
  for (const term of ranked.toSorted((a, b) => Number(stated(a) === undefined) - Number(stated(b) === undefined))) {
    const earlier = scope.known.get(term.iri);
    const name = earlier?.term ?? stated(term) ?? localNameOf(term.iri);
    const holder = spellingsOf(term, name).flatMap((spelling) => holders.get(spelling) ?? [])[0];
    term.term = name;
    if (earlier !== undefined) continue;
    if (holder === undefined && !prefixes.has(name) && canStandFor(name, term.iri)) hold(term);
    else displaced.push(term);
    if (holder !== undefined && scope.isOwn(holder) && stated(holder) === name && stated(term) === name) {
      scope.report.add("error", {
        code: "name-clash",
        message: `${scope.show(term)} and ${scope.show(holder)} would both be written as ${JSON.stringify(name)}.`,
        at: term.place,
        term: term.iri,
        suggestion: "Give one of them another fedloom:term.",
      });
    }
  }

  const claim = (namespace: string): string => prefixes.claim(namespace, (name) => holders.has(name));
  for (const ontology of ontologies) ontology.prefix = claim(ontology.namespace);
  for (const term of displaced) {
    const local = localNameOf(term.iri);
    const wanted = term.term;
    const prefix = claim(namespaceOf(term.iri));
    if (term.kind === "property" && term.range.text) {
      // Natural language needs a second name for its map, which a name with a colon cannot be extended to.
      const isFree = (name: string): boolean => spellingsOf(term, name).every((spelling) => !holders.has(spelling));
      term.term = firstFree(prefix + capitalised(asIdentifier(local)), isFree);
    } else {
      term.term = local === "" ? term.iri : `${prefix}:${local}`;
    }
    hold(term);
    if (term.kind === "class" && term.open) continue;
    const message = "These names are taken on the wire, so they are written with a prefix";
    if (wanted !== "")
      scope.report.gather("note", { code: "prefixed", message, at: term.place, term: term.iri }, term.term);
  }
}
