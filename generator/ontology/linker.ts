import { AS } from "../../runtime/model/term.js";
import type { Place } from "../diagnostic.js";
import { descriptionOf, isDeprecated, labelOf } from "./annotations.js";
import type { Graph, Link } from "./graph.js";
import { FEDLOOM, isBuiltIn, namespaceOf } from "./iri.js";
import type { Known } from "./known.js";
import { Misspellings } from "./misspellings.js";
import type { Ontology, OntologyClass, OntologyProperty, OntologyTerm, Term } from "./model.js";
import { Report } from "./report.js";

type OfKind<Kind extends Term["kind"]> = Extract<Term, { kind: Kind }>;

/** The state that the steps of linking share: the statements, the terms so far, and the diagnostics. */
export class Linker {
  readonly graph: Graph;
  readonly known: Known;
  readonly report: Report = new Report();
  /** The terms that this run generates. */
  readonly own = new Map<string, Term>();
  readonly misspellings: Misspellings = new Misspellings(this);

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

  /** Whether this run generates a term that has no earlier definition. */
  isNew(term: Term): boolean {
    return this.isOwn(term) && this.known.get(term.iri) === undefined;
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
      mapTerm: this.graph.value(iri, `${FEDLOOM}mapTerm`),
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
    const term = this.get(link.object) ?? this.#actorClass(link);
    if (term?.kind === kind) return term as OfKind<Kind>;
    if (term !== undefined) {
      const message = `${this.show(term)} is a ${term.kind}, but is used here as a ${kind}. The statement is left out.`;
      this.report.add("warning", { code: "wrong-kind", message, at: link, term: term.iri });
    } else if (!isBuiltIn(link.object) && !this.misspellings.report(kind, link.object, link)) {
      this.#reportUnknown(kind, link, group ?? `terms of <${namespaceOf(link.object)}>`);
    }
    return undefined;
  }

  /** Like `find`, but a class of an ontology that was not given becomes an open type. */
  findOrOpen(link: Link, ontology: Ontology): OntologyClass | undefined {
    const { object: iri } = link;
    const found = this.find("class", link);
    const isUnknown = found === undefined && !isBuiltIn(iri) && this.get(iri) === undefined;
    return isUnknown && !this.misspellings.includes("class", iri) ? this.addClass(iri, ontology, link) : found;
  }

  /** Published extensions often name `as:Actor`, which only drafts had. In ActivityPub any object may be an actor. */
  #actorClass(link: Link): Term | undefined {
    const object = link.object === `${AS}Actor` ? this.get(`${AS}Object`) : undefined;
    const message = "Activity Streams has no as:Actor. It is read as as:Object, since any object may be an actor.";
    if (object !== undefined)
      this.report.add("warning", { code: "unknown-term", message, at: link, term: link.object });
    return object;
  }

  #reportUnknown(kind: Term["kind"], link: Link, group: string): void {
    const finding = {
      code: "unknown-ontology",
      message: `No definition was given for these ${group}, so they are left open`,
      at: link,
      term: link.object,
      suggestion: "To type them, add their definition to the command, or name its generated folder with --with.",
    };
    const meant = this.misspellings.suggestionFor(kind, link.object);
    const hint = meant === undefined ? "" : ` (did you mean ${this.graph.show(meant)}?)`;
    this.report.gather("warning", finding, this.graph.show(link.object) + hint);
  }
}
