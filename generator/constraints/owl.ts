import { BOUNDS } from "../../runtime/model/constraints/constraint.js";
import { XSD } from "../../runtime/model/term.js";
import { isDatatype, XSD_DATATYPES } from "../ontology/datatypes.js";
import { enumerationOf, unionOf } from "../ontology/expressions.js";
import type { Link } from "../ontology/graph.js";
import { isBuiltIn, localNameOf, OWL, RDF, RDFS } from "../ontology/iri.js";
import type { Linker } from "../ontology/linker.js";
import type { OntologyProperty } from "../ontology/model.js";
import { reportUnmodelled } from "../ontology/unmodelled.js";
import { isBlank, type Quad } from "../read/source.js";
import { conjunctionOf, disjunctionOf, isEmpty, type OntologyConstraint } from "./model.js";
import { constantsOf, readBound, readCount, readLength, readPattern } from "./parameters.js";

const BUILT_IN_RANGES: ReadonlyMap<string, OntologyConstraint> = new Map<string, OntologyConstraint>([
  [`${RDFS}Literal`, { nodeKind: ["literal"] }],
  [`${RDF}langString`, { datatype: "langString" }],
  [`${RDF}PlainLiteral`, { datatype: "langString" }],
  [`${RDF}HTML`, { datatype: "string" }],
  [`${RDF}XMLLiteral`, { datatype: "string" }],
  [`${OWL}real`, { datatype: "decimal" }],
  [`${OWL}rational`, { datatype: "decimal" }],
  ...XSD_DATATYPES.map((datatype): [string, OntologyConstraint] => [XSD + datatype, { datatype }]),
]);

/** The counts that each of OWL's cardinalities sets. */
const CARDINALITIES: Readonly<Record<string, readonly ("minCount" | "maxCount")[]>> = {
  cardinality: ["minCount", "maxCount"],
  minCardinality: ["minCount"],
  maxCardinality: ["maxCount"],
  qualifiedCardinality: ["minCount", "maxCount"],
  minQualifiedCardinality: ["minCount"],
  maxQualifiedCardinality: ["maxCount"],
};

/** Reads OWL's restrictions, class expressions and data ranges as constraints. */
export class OwlReader {
  readonly #linker: Linker;
  /** The term whose definition is being read, for warnings. */
  readonly #subject: string;
  /** The expressions that are being read, since one may contain itself. */
  readonly #open = new Set<string>();
  /** Whether a datatype with facets was met. */
  hasFacets = false;

  constructor(linker: Linker, subject: string) {
    this.#linker = linker;
    this.#subject = subject;
  }

  /** What an `owl:Restriction` asks of a property. */
  restriction(node: string, path: OntologyProperty): OntologyConstraint[] {
    const { graph } = this.#linker;
    const expressions = (...names: string[]): OntologyConstraint[] =>
      graph.links(node, ...names.map((name) => OWL + name)).map((link) => this.expression(link));
    const qualifier = conjunctionOf(expressions("onClass", "onDataRange"));
    const counts = Object.entries(CARDINALITIES).flatMap(([name, keys]) =>
      graph.statements(node, OWL + name).map((quad) => {
        const count = readCount(this.#linker, quad);
        const stated = keys.filter((key) => count !== undefined && (count > 0 || key === "maxCount"));
        return this.#counted(Object.fromEntries(stated.map((key) => [key, count])), qualifier, node);
      }),
    );
    return [
      ...counts,
      ...expressions("someValuesFrom").map((some) => this.#counted({ minCount: 1 }, some, node)),
      ...expressions("allValuesFrom").map((all) => conjunctionOf([all])),
      ...constantsOf(graph.statements(node, `${OWL}hasValue`)).map((hasValue) => ({ hasValue })),
    ].map((constraint) => ({ path, ...constraint }));
  }

  #counted(counts: OntologyConstraint, counting: OntologyConstraint, node: string): OntologyConstraint {
    if (isEmpty(counts)) return {};
    if (!isEmpty(counting)) return { ...counts, counting };
    // With a class that is not known, there is no telling which values count against a maximum.
    const [qualifier] = this.#linker.graph.links(node, `${OWL}onClass`, `${OWL}onDataRange`);
    if (qualifier === undefined || qualifier.object === `${OWL}Thing`) return counts;
    return counts.minCount ? { minCount: counts.minCount } : {};
  }

  /** What it takes to be a member of a class or a datatype. */
  expression(link: Link): OntologyConstraint {
    const { object: node } = link;
    if (isBuiltIn(node)) return BUILT_IN_RANGES.get(node) ?? {};
    if (this.#open.has(node)) return {};
    this.#open.add(node);
    const constraint = isBlank(node) || isDatatype(this.#linker.graph, node) ? this.#defined(link) : this.#named(link);
    this.#open.delete(node);
    return constraint;
  }

  #named(link: Link): OntologyConstraint {
    const linker = this.#linker;
    const listed = enumerationOf(linker, link.object);
    if (listed.length > 0) return { in: constantsOf(listed) };
    const type = linker.find("class", link);
    if (type === undefined || type.open) return {};
    // A member of a union that another vocabulary defines does not become a subtype of it.
    const foreign = unionOf(linker, link.object).filter(({ object }) => !linker.own.has(object));
    return disjunctionOf([{ class: type }, ...foreign.map((member) => this.expression(member))]);
  }

  #defined(link: Link): OntologyConstraint {
    const { graph } = this.#linker;
    const { object: node } = link;
    const each = (links: readonly Link[]): OntologyConstraint[] => links.map((part) => this.expression(part));
    const listed = graph.items(node, `${OWL}oneOf`);
    const union = graph.linkedItems(node, `${OWL}unionOf`, `${OWL}disjointUnionOf`);
    for (const complement of graph.links(node, `${OWL}complementOf`)) {
      reportUnmodelled(this.#linker, "owl:complementOf as a range", this.#subject, complement);
    }
    return conjunctionOf([
      ...each(graph.links(node, `${OWL}onDatatype`, `${OWL}equivalentClass`, `${RDFS}subClassOf`)),
      ...graph
        .linkedItems(node, `${OWL}withRestrictions`)
        .flatMap(({ object }) => graph.about(object))
        .map((quad) => this.#facet(quad)),
      listed.length > 0 ? { in: constantsOf(listed) } : {},
      union.length > 0 ? disjunctionOf(each(union)) : {},
      ...each(graph.linkedItems(node, `${OWL}intersectionOf`)),
      ...graph.links(node, `${OWL}onProperty`).flatMap((at) => {
        const path = isBlank(at.object) ? undefined : this.#linker.find("property", at);
        return path === undefined ? [] : this.restriction(node, path);
      }),
    ]);
  }

  #facet(quad: Quad): OntologyConstraint {
    const linker = this.#linker;
    const name = quad.predicate.startsWith(XSD) ? localNameOf(quad.predicate) : "";
    this.hasFacets = true;
    if (BOUNDS.some((bound) => bound === name)) return readBound(linker, quad, this.#subject);
    if (name === "length" || name === "minLength" || name === "maxLength") return readLength(linker, quad);
    if (name === "pattern") return readPattern(linker, quad);
    reportUnmodelled(linker, `The facet ${linker.graph.show(quad.predicate)}`, this.#subject, quad);
    return {};
  }
}
