import { basesOf, fieldNamesOf } from "./hierarchy.js";
import {
  asIdentifier,
  capitalised,
  firstFree,
  isIdentifier,
  RESERVED_EXPORTS,
  RESERVED_FIELDS,
  RESERVED_TYPES,
} from "./identifiers.js";
import { compareText, FEDLOOM, localNameOf, namespaceOf, withoutDelimiter } from "./iri.js";
import { termsOf } from "./known.js";
import type { Linker } from "./linker.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "./model.js";
import { Prefixes } from "./prefixes.js";
import { Rivals } from "./rivals.js";
import { WireNamer } from "./wire-names.js";

/** Gives every term its names in TypeScript and on the wire. The order of the input does not affect them. */
export function assignNames(linker: Linker, ontologies: readonly Ontology[], renames: ReadonlyMap<Term, string>): void {
  const prefixes = new Prefixes(linker, ontologies);
  const rivals = new Rivals(linker);
  const namer = new Namer(linker, prefixes, rivals, renames);
  const ranks = new Map(ontologies.flatMap(termsOf).map((term) => [term, namer.rankOf(term)]));
  const ranked = [...ranks].sort(([a, x], [b, y]) => x - y || compareText(a.iri, b.iri)).map(([term]) => term);
  const classes = ranked.filter((term) => term.kind === "class");
  const properties = ranked.filter((term) => term.kind === "property");
  for (const type of classes) namer.nameClass(type);
  for (const property of properties) namer.nameField(property);
  namer.nameTheRest(classes, properties);
  new WireNamer(linker, prefixes, rivals).name(ontologies, ranked);
}

/** The namespaces that another file of this run builds on. Their names must not change as that file grows. */
function foundationsOf(linker: Linker): Set<string> {
  const bases = [...linker.own.values()].flatMap((term) =>
    basesOf(term).filter(
      (base) => !base.open && base.place?.file !== term.place?.file && namespaceOf(base.iri) !== namespaceOf(term.iri),
    ),
  );
  return new Set(bases.filter((base) => linker.isNew(base)).map(({ iri }) => namespaceOf(iri)));
}

class Namer {
  readonly #linker: Linker;
  readonly #prefixes: Prefixes;
  readonly #renames: ReadonlyMap<Term, string>;
  readonly #rivals: Rivals;
  readonly #foundations: ReadonlySet<string>;
  readonly #exports = new Map<string, Term>();
  readonly #fields = new Map<string, OntologyProperty>();

  constructor(linker: Linker, prefixes: Prefixes, rivals: Rivals, renames: ReadonlyMap<Term, string>) {
    this.#linker = linker;
    this.#prefixes = prefixes;
    this.#renames = renames;
    this.#rivals = rivals;
    this.#foundations = foundationsOf(linker);
  }

  /**
   * Ranks a term among those that want the same name; the lowest rank gets it. First comes a term whose name the user
   * chose, then the terms that another file builds on, then the vocabulary's own, then borrowed ones. Within a group,
   * a term whose IRI ends in that very name comes first.
   */
  rankOf(term: Term): number {
    if (this.#chosen(term) !== undefined) return 0;
    if (term.kind === "class" && term.open) return 7;
    const namespace = namespaceOf(term.iri);
    const standing = this.#foundations.has(namespace) ? 1 : namespace === term.ontology.namespace ? 3 : 5;
    return standing + (this.#natural(term) === localNameOf(term.iri) ? 0 : 1);
  }

  nameClass(type: OntologyClass): void {
    type.name = this.#settle(type, (name) => {
      if (RESERVED_EXPORTS.has(name) || RESERVED_TYPES.has(name)) return "reserved";
      // A stand-in for `foaf:Person` is not to be imported by mistake for the `Person` that is built on.
      const namesake = type.open ? [...this.#linker.known.terms()].find((term) => term.name === name) : undefined;
      return this.#exports.get(name) ?? namesake;
    });
    this.#exports.set(type.name, type);
  }

  nameField(property: OntologyProperty): void {
    property.name = this.#settle(property, (name) => {
      if (RESERVED_FIELDS.has(name)) return "reserved";
      const holders = fieldNamesOf(property, name).map(
        (field) => this.#fields.get(field) ?? this.#rivals.of(property, field),
      );
      return holders.find((holder) => holder !== undefined);
    });
    for (const field of fieldNamesOf(property, property.name)) this.#fields.set(field, property);
  }

  /** Names the input interfaces and the properties' descriptors, avoiding the names that the types took. */
  nameTheRest(classes: readonly OntologyClass[], properties: readonly OntologyProperty[]): void {
    const isFree = (name: string): boolean => !RESERVED_EXPORTS.has(name) && !this.#exports.has(name);
    const take = (term: Term, base: string): string => {
      const name = firstFree(base, isFree);
      this.#exports.set(name, term);
      return name;
    };
    for (const type of classes) type.inputName = take(type, `${type.name}Input`);
    for (const property of properties) if (isFree(property.name)) property.exportName = take(property, property.name);
    for (const property of properties) property.exportName ||= take(property, `${property.name}Property`);
  }

  #chosen(term: Term): string | undefined {
    return this.#renames.get(term) ?? this.#linker.graph.value(term.iri, `${FEDLOOM}name`);
  }

  #natural(term: Term): string {
    const { graph, known } = this.#linker;
    const stated = graph.value(term.iri, `${FEDLOOM}term`);
    const spelling = stated?.includes(":") === false ? stated : localNameOf(withoutDelimiter(term.iri));
    const name = asIdentifier(spelling);
    return known.get(term.iri)?.name ?? (term.kind === "class" ? capitalised(name) : name);
  }

  #settle(term: Term, holderOf: (name: string) => Term | "reserved" | undefined): string {
    const chosen = this.#chosen(term);
    if (chosen !== undefined) {
      const obstacle = isIdentifier(chosen) ? holderOf(chosen) : "invalid";
      if (obstacle === undefined) return chosen;
      this.#refuse(term, chosen, obstacle);
    }
    const natural = this.#natural(term);
    if (holderOf(natural) === undefined) return natural;
    const prefixed = asIdentifier(this.#prefixes.preferred(namespaceOf(term.iri))) + capitalised(natural);
    const name = firstFree(term.kind === "class" ? capitalised(prefixed) : prefixed, (free) => !holderOf(free));
    if (chosen === undefined && !(term.kind === "class" && term.open)) this.#announce(term, name);
    return name;
  }

  #announce(term: Term, name: string): void {
    const finding = {
      code: "renamed",
      message: "These terms' own names are taken or reserved",
      at: term.place,
      term: term.iri,
      suggestion: "To choose a name, use --rename TERM=NAME or fedloom:name.",
    };
    this.#linker.report.gather("note", finding, `${this.#linker.show(term)} is ${name}`);
  }

  #refuse(term: Term, name: string, obstacle: Term | "reserved" | "invalid"): void {
    const reasons = { invalid: "it is not an identifier", reserved: "it is reserved" };
    const reason =
      typeof obstacle === "string" ? reasons[obstacle] : `that is the name of ${this.#linker.show(obstacle)}`;
    this.#linker.report.add("error", {
      code: typeof obstacle === "string" ? "invalid-name" : "name-clash",
      message: `${this.#linker.show(term)} cannot be named ${JSON.stringify(name)}: ${reason}.`,
      at: term.place,
      term: term.iri,
      suggestion: "Choose another name with --rename TERM=NAME or fedloom:name.",
    });
  }
}
