import { closest } from "../../runtime/model/spelling.js";
import { AS } from "../../runtime/model/term.js";
import type { Place } from "../diagnostic.js";
import { descriptionOf, isDeprecated, labelOf } from "./annotations.js";
import { append, type Graph, type Link } from "./graph.js";
import { FEDLOOM, isBuiltIn, localNameOf, namespaceOf } from "./iri.js";
import type { Known } from "./known.js";
import type { Ontology, OntologyClass, OntologyProperty, OntologyTerm, Term } from "./model.js";
import { Report } from "./report.js";

type OfKind<Kind extends Term["kind"]> = Extract<Term, { kind: Kind }>;

/** The terms that a run can see, and what is done about a reference to one that it cannot. */
export class Scope {
  readonly graph: Graph;
  readonly known: Known;
  readonly report: Report = new Report();
  /** The terms that this run generates. */
  readonly own = new Map<string, Term>();
  readonly #names = new Map<string, string[]>();
  readonly #suggestions = new Map<string, string | undefined>();

  constructor(graph: Graph, known: Known) {
    this.graph = graph;
    this.known = known;
  }

  get(iri: string): Term | undefined {
    const canonical = this.known.canonical(iri);
    return this.own.get(iri) ?? this.own.get(canonical) ?? this.known.get(canonical);
  }

  isOwn(term: Term): boolean {
    return this.own.get(term.iri) === term;
  }

  show({ iri }: { readonly iri: string }): string {
    return this.graph.show(iri);
  }

  addClass(iri: string, ontology: Ontology, open?: Place): OntologyClass {
    const earlier = this.known.get(iri);
    const parents = earlier?.kind === "class" ? [earlier] : [];
    const type: OntologyClass = {
      ...this.#describe(iri, ontology),
      ...(open && { place: { file: open.file, line: open.line } }),
      kind: "class",
      aliases: [...(earlier?.aliases ?? [])],
      inputName: "",
      parents,
      properties: [],
      without: [],
      disjointWith: [],
      typeless: parents[0]?.typeless ?? this.graph.isTrue(iri, `${FEDLOOM}typeless`),
      open: open !== undefined,
    };
    this.own.set(iri, type);
    ontology.classes.push(type);
    return type;
  }

  addProperty(iri: string, ontology: Ontology): void {
    const coercion = this.graph.value(iri, `${FEDLOOM}coercion`);
    const property: OntologyProperty = {
      ...this.#describe(iri, ontology),
      kind: "property",
      exportName: "",
      domain: [],
      range: { classes: undefined, datatypes: [], text: false, members: [], closed: false },
      subPropertyOf: [],
      functional: false,
      ordered: false,
      bare: this.graph.isTrue(iri, `${FEDLOOM}bare`),
      coercion: coercion === "none" ? null : coercion,
      orderedFormOf: this.graph.value(iri, `${FEDLOOM}orderedFormOf`),
    };
    this.own.set(iri, property);
    ontology.properties.push(property);
  }

  #describe(iri: string, ontology: Ontology): OntologyTerm {
    const { graph } = this;
    const [label, description, deprecated] = [labelOf(graph, iri), descriptionOf(graph, iri), isDeprecated(graph, iri)];
    return {
      iri,
      ontology,
      name: "",
      term: "",
      label,
      description,
      deprecated,
      aliases: [],
      place: graph.placeOf(iri),
    };
  }

  /** The term that a statement refers to. If there is none, it says why, among other unknown terms of its `group`. */
  find<Kind extends Term["kind"]>(kind: Kind, link: Link, group?: string): OfKind<Kind> | undefined {
    const term = this.get(link.object);
    if (term?.kind === kind) return term as OfKind<Kind>;
    if (term !== undefined) {
      const message = `${this.show(term)} is a ${term.kind}, but is used here as a ${kind}. The statement is left out.`;
      this.report.add("warning", { code: "wrong-kind", message, at: link, term: term.iri });
    } else if (!isBuiltIn(link.object) && !this.reportMisspelling(link.object, link)) {
      this.#reportUnknown(link, group ?? `terms of <${namespaceOf(link.object)}>`);
    }
    return undefined;
  }

  /** Like `find`, but a class of an ontology that was not given becomes an open type. */
  findOrOpen(link: Link, ontology: Ontology): OntologyClass | undefined {
    const { object: iri } = link;
    const found = this.find("class", link);
    if (found !== undefined || isBuiltIn(iri) || this.get(iri) !== undefined || this.#isMisspelt(iri)) return found;
    return this.addClass(iri, ontology, link);
  }

  /** Reports an undefined IRI that can only be a mistake, and tells whether it was one. */
  reportMisspelling(iri: string, at: Place | undefined): boolean {
    if (!this.#isMisspelt(iri)) return false;
    const meant = this.#suggestionFor(iri);
    this.report.add("error", {
      code: "unknown-term",
      message: `${this.graph.show(iri)} is not defined${iri.startsWith(AS) ? " by Activity Streams" : ""}.`,
      at,
      term: iri,
      suggestion:
        meant === undefined
          ? "Check the spelling, or define the term in a namespace of your own."
          : `Did you mean ${this.graph.show(meant)}?`,
    });
    return true;
  }

  /** Only Activity Streams is known in full. Elsewhere a term may just not have been given, unless it is a near miss. */
  #isMisspelt(iri: string): boolean {
    if (iri.startsWith(AS)) return this.known.ontologies.length > 0 || this.#suggestionFor(iri) !== undefined;
    return this.#suggestionFor(iri) !== undefined && this.graph.about(iri).length === 0;
  }

  #suggestionFor(iri: string): string | undefined {
    if (this.#suggestions.has(iri)) return this.#suggestions.get(iri);
    const namespace = namespaceOf(iri);
    const name = closest(localNameOf(iri), this.#namesIn(namespace));
    this.#suggestions.set(iri, name && namespace + name);
    return name && namespace + name;
  }

  /** The names in a namespace that belongs to a vocabulary. One that is only borrowed from has too few to judge by. */
  #namesIn(namespace: string): string[] {
    if (this.#names.size === 0) {
      for (const term of [...this.own.values(), ...this.known.terms()]) {
        const home = namespaceOf(term.iri);
        if (home === term.ontology.namespace || home === AS) append(this.#names, home, localNameOf(term.iri));
      }
    }
    return this.#names.get(namespace) ?? [];
  }

  #reportUnknown(link: Link, group: string): void {
    const finding = {
      code: "unknown-ontology",
      message: `No definition was given for these ${group}, so they are left open`,
      at: link,
      term: link.object,
      suggestion: "To type them, add their definition to the command, or name its generated folder with --with.",
    };
    this.report.gather("warning", finding, this.graph.show(link.object));
  }
}
