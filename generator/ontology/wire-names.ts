import { AS, prefixOf } from "../../runtime/model/term.js";
import { basesOf, fieldNamesOf, reachable } from "./hierarchy.js";
import { asIdentifier, capitalised, firstFree } from "./identifiers.js";
import { FEDLOOM, localNameOf, namespaceOf } from "./iri.js";
import type { Linker } from "./linker.js";
import type { Ontology, OntologyProperty, Term } from "./model.js";
import type { Prefixes } from "./prefixes.js";
import type { Rivals } from "./rivals.js";

function spellingsOf(term: Term, name: string): string[] {
  return term.kind === "property" ? fieldNamesOf(term, name) : [name];
}

/** Whether JSON-LD lets a name stand for an IRI. One that looks like an IRI must expand to it. */
function canStandFor(name: string, iri: string): boolean {
  if (name.includes(":")) return name === iri || /[#/:]$/.test(prefixOf({ name, iri })?.iri ?? "");
  return name !== "" && !name.includes("/") && !/^[@$]/.test(name) && !["id", "type", "__proto__"].includes(name);
}

/**
 * The earlier terms whose names are not to be had: those that the vocabulary's context will stand beside. Any other
 * bundled name is shadowed instead, so that a `Ticket` of one's own is still a `Ticket` to peers that read plain JSON.
 */
function neighboursOf(linker: Linker, ontologies: readonly Ontology[]): Term[] {
  const { known, own } = linker;
  const extendsKnown = [...own.values()].flatMap(basesOf).some(({ iri }) => known.get(iri) !== undefined);
  const standsAlone = !extendsKnown && ontologies.every(({ classes }) => classes.length > 0);
  const extensions = reachable(known.extensions, ({ imports }) => imports);
  const restated = new Set<Term>(ontologies.flatMap((ontology) => ontology.restated));
  return [...known.terms()].filter(
    (term) =>
      extensions.has(term.ontology) ||
      own.has(term.iri) ||
      restated.has(term) ||
      (term.ontology.namespace === AS && !standsAlone),
  );
}

/** Gives each term its name on the wire: its local name if that is free, and otherwise that with a prefix. */
export class WireNamer {
  readonly #linker: Linker;
  readonly #prefixes: Prefixes;
  readonly #rivals: Rivals;
  readonly #holders = new Map<string, Term>();
  readonly #restated = new Set<Term>();

  constructor(linker: Linker, prefixes: Prefixes, rivals: Rivals) {
    this.#linker = linker;
    this.#prefixes = prefixes;
    this.#rivals = rivals;
  }

  /** Among terms that want one name, one that states it wins, and then the earlier in `ranked`. */
  name(ontologies: readonly Ontology[], ranked: readonly Term[]): void {
    for (const term of ontologies.flatMap(({ restated }) => restated)) this.#restated.add(term);
    for (const term of neighboursOf(this.#linker, ontologies)) this.#hold(term);
    const turn = (term: Term): number => Number(this.#stated(term) === undefined);
    const displaced = ranked.toSorted((a, b) => turn(a) - turn(b)).filter((term) => !this.#takeOwnName(term));
    const taken = new Set([...this.#holders.keys(), ...[...this.#linker.known.terms()].map(({ term }) => term)]);
    const claim = (namespace: string): string => this.#prefixes.claim(namespace, (name) => taken.has(name));
    for (const ontology of ontologies) ontology.prefix = claim(ontology.namespace);
    for (const term of displaced) this.#displace(term, claim(namespaceOf(term.iri)));
  }

  #stated(term: Term): string | undefined {
    return this.#linker.graph.value(term.iri, `${FEDLOOM}term`);
  }

  #hold(term: Term): void {
    for (const spelling of spellingsOf(term, term.term)) this.#holders.set(spelling, term);
  }

  #holderOf(term: Term, name: string): Term | undefined {
    return spellingsOf(term, name).flatMap((spelling) => this.#holders.get(spelling) ?? [])[0];
  }

  #takeOwnName(term: Term): boolean {
    const earlier = this.#linker.known.get(term.iri);
    const stated = this.#stated(term);
    term.term = earlier?.term ?? stated ?? localNameOf(term.iri);
    if (earlier !== undefined) return true;
    const holder = this.#holderOf(term, term.term);
    const yields = holder === undefined || (stated !== undefined && this.#isMerelyBundled(holder));
    if (holder !== undefined && stated !== undefined && this.#linker.isOwn(holder)) this.#reportClash(term, holder);
    const meetsNamesake =
      stated === undefined && term.kind === "property" && !this.#isOnOwnTypes(term) && this.#rivals.of(term, term.term);
    if (!yields || meetsNamesake || this.#prefixes.has(term.term) || !canStandFor(term.term, term.iri)) return false;
    this.#hold(term);
    return true;
  }

  /** A name that a definition states is how its own software writes, so Activity Streams gives way to it. */
  #isMerelyBundled(holder: Term): boolean {
    const isRestated = this.#linker.own.has(holder.iri) || this.#restated.has(holder);
    return holder.ontology.namespace === AS && !isRestated;
  }

  /** On the types that a vocabulary itself defines, its field keeps a name that a bundled extension has too. */
  #isOnOwnTypes({ domain, ontology }: OntologyProperty): boolean {
    const types = domain.length > 0 ? domain : ontology.classes;
    return types.length > 0 && types.every((type) => this.#linker.isNew(type) && !type.open);
  }

  #displace(term: Term, prefix: string): void {
    const local = localNameOf(term.iri);
    if (term.kind === "property" && term.range.text) {
      // Natural language needs a second name for its map, which a name with a colon cannot be extended to.
      term.term = firstFree(prefix + capitalised(asIdentifier(local)), (name) => !this.#holderOf(term, name));
    } else {
      term.term = local === "" ? term.iri : `${prefix}:${local}`;
    }
    this.#hold(term);
    const message = "These names are taken on the wire, so they are written with a prefix";
    const finding = { code: "prefixed", message, at: term.place, term: term.iri };
    if (term.kind === "property" || !term.open) this.#linker.report.gather("note", finding, term.term);
  }

  /** Two files may each be right by themselves, as two contexts are. One file that says so twice is mistaken. */
  #reportClash(term: Term, holder: Term): void {
    if (holder.place?.file !== term.place?.file || this.#linker.known.get(holder.iri) !== undefined) return;
    const [one, other] = [this.#linker.show(term), this.#linker.show(holder)];
    this.#linker.report.add("error", {
      code: "name-clash",
      message: `${one} and ${other} would both be written as ${JSON.stringify(term.term)}.`,
      at: term.place,
      term: term.iri,
      suggestion: "Give one of them another fedloom:term.",
    });
  }
}
