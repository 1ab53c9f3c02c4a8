import { BOUNDS, type NodeKind } from "../../runtime/model/constraints/constraint.js";
import { closest } from "../../runtime/model/spelling.js";
import { XSD } from "../../runtime/model/term.js";
import { isDatatype, XSD_DATATYPES } from "../ontology/datatypes.js";
import type { Link } from "../ontology/graph.js";
import { asIdentifier, firstFree } from "../ontology/identifiers.js";
import { isBuiltIn, localNameOf, RDF } from "../ontology/iri.js";
import type { Linker } from "../ontology/linker.js";
import { ownerFinder, reportUnmodelled } from "../ontology/unmodelled.js";
import { isBlank, type Quad } from "../read/source.js";
import { conjunctionOf, disjunctionOf, type NodeShape, type OntologyConstraint } from "./model.js";
import { OwlReader } from "./owl.js";
import { constantsOf, readBound, readCount, readLength, readPattern, reportBadConstraint } from "./parameters.js";
import { isActive, pathOf, SH, shapesInUse } from "./shapes.js";

const NODE_KINDS: ReadonlyMap<unknown, readonly NodeKind[]> = new Map([
  [`${SH}IRI`, ["iri"]],
  [`${SH}BlankNode`, ["blank"]],
  [`${SH}Literal`, ["literal"]],
  [`${SH}BlankNodeOrIRI`, ["iri", "blank"]],
  [`${SH}BlankNodeOrLiteral`, ["blank", "literal"]],
  [`${SH}IRIOrLiteral`, ["iri", "literal"]],
]);

/** What is read, and what only tells a form how to show a property. */
const HANDLED: readonly string[] = [
  ...BOUNDS,
  ..."class datatype deactivated flags hasValue in maxCount maxLength minCount minLength node nodeKind".split(" "),
  ..."or path pattern property targetClass description group name order".split(" "),
];

/** Reads SHACL shapes as constraints. */
export class ShaclReader {
  readonly #linker: Linker;
  readonly #nodeShapes = new Map<string, NodeShape>();
  /** The shapes that are being read, since one may contain itself. */
  readonly #open = new Set<string>();

  constructor(linker: Linker) {
    this.#linker = linker;
  }

  /** What a shape asks of the node that it is applied to. `subject` is the term that warnings name. */
  shape(shape: string, subject: string): OntologyConstraint {
    const { graph } = this.#linker;
    if (!isActive(graph, shape)) return {};
    if (this.#open.has(shape)) return { node: this.#nodeShape(shape, subject) };
    this.#open.add(shape);
    const [path] = graph.statements(shape, `${SH}path`);
    const constraint = path ? this.#propertyShape(shape, path, subject) : this.#nodeConstraint(shape, subject);
    this.#open.delete(shape);
    return constraint;
  }

  #nodeConstraint(shape: string, subject: string): OntologyConstraint {
    const { graph } = this.#linker;
    for (const quad of [...graph.statements(shape, `${SH}minCount`), ...graph.statements(shape, `${SH}maxCount`)]) {
      reportUnmodelled(this.#linker, `${graph.show(quad.predicate)} in a shape with no sh:path`, subject, quad);
    }
    const values = constantsOf(graph.statements(shape, `${SH}hasValue`));
    return conjunctionOf([this.#tests(shape, subject), ...values.map((value) => ({ in: [value] }))]);
  }

  #propertyShape(shape: string, stated: Quad, subject: string): OntologyConstraint {
    const linker = this.#linker;
    const { graph } = linker;
    const link = pathOf(graph, shape);
    if (link === undefined)
      reportUnmodelled(linker, "A sh:path that is not one property of a vocabulary", subject, stated);
    const path = link && linker.find("property", link);
    if (path === undefined) return {};
    const counts = ["minCount", "maxCount"].flatMap((name) => {
      const [quad] = graph.statements(shape, SH + name);
      const count = quad && readCount(linker, quad);
      return count === undefined || (count === 0 && name === "minCount") ? [] : [[name, count]];
    });
    const values = constantsOf(graph.statements(shape, `${SH}hasValue`)).map((hasValue) => ({ path, hasValue }));
    return conjunctionOf([{ path, ...Object.fromEntries(counts), ...this.#tests(shape, subject) }, ...values]);
  }

  #tests(shape: string, subject: string): OntologyConstraint {
    const stated = this.#linker.graph.about(shape).filter(({ predicate }) => predicate.startsWith(SH));
    return conjunctionOf(stated.map((quad) => this.#test(quad, subject)));
  }

  #test(quad: Quad, subject: string): OntologyConstraint {
    const linker = this.#linker;
    const { graph } = linker;
    const name = localNameOf(quad.predicate);
    if (BOUNDS.some((bound) => bound === name)) return readBound(linker, quad, subject);
    switch (name) {
      case "minLength":
      case "maxLength":
        return readLength(linker, quad);
      case "pattern":
        return readPattern(linker, quad, graph.value(quad.subject, `${SH}flags`));
      case "in":
        return { in: constantsOf(graph.items(quad.subject, quad.predicate)) };
      case "or":
        return disjunctionOf(this.#alternatives(quad).map((shape) => this.shape(shape, subject)));
      case "nodeKind": {
        const nodeKind = NODE_KINDS.get(quad.object);
        return nodeKind
          ? { nodeKind }
          : this.#refuse(quad, "Use sh:IRI, sh:BlankNode, sh:Literal or one of their pairs.");
      }
      case "class":
      case "datatype":
      case "node":
      case "property":
        if (typeof quad.object !== "string") return this.#refuse(quad, "Give an IRI, not a literal.");
        return this.#reference(name, quad as Link, subject);
      default:
        return {};
    }
  }

  /** A shape may have several `sh:or`, each with a list of its own. */
  #alternatives({ subject, predicate, object }: Quad): string[] {
    const { graph } = this.#linker;
    const cells = new Set([object as string]);
    for (const cell of cells) for (const rest of graph.links(cell, `${RDF}rest`)) cells.add(rest.object);
    const items = [...cells].flatMap((cell) => graph.links(cell, `${RDF}first`));
    return (items.length > 0 ? items : graph.linkedItems(subject, predicate)).map((item) => item.object);
  }

  #reference(name: string, link: Link, subject: string): OntologyConstraint {
    const linker = this.#linker;
    const { object: iri } = link;
    if (name === "class") {
      const type = isBlank(iri) ? undefined : linker.find("class", link);
      return type === undefined ? { nodeKind: ["iri", "blank"] } : { class: type };
    }
    if (name === "datatype") return this.#datatype(link, subject);
    if (linker.graph.about(iri).length === 0 && !isBlank(iri)) {
      const message = `The shape ${linker.graph.show(iri)} is not defined.`;
      reportBadConstraint(linker, "invalid-constraint", link, message, "Check the spelling, or add its definition.");
      return {};
    }
    return name === "node" && !isBlank(iri) ? { node: this.#nodeShape(iri, subject) } : this.shape(iri, subject);
  }

  #datatype(link: Link, subject: string): OntologyConstraint {
    const { graph } = this.#linker;
    const { object: iri } = link;
    if (iri.startsWith(XSD) && !XSD_DATATYPES.includes(localNameOf(iri))) {
      const meant = closest(localNameOf(iri), XSD_DATATYPES);
      return this.#refuse(link, meant ? `Did you mean xsd:${meant}?` : "Use a datatype of XML Schema.");
    }
    if (isBuiltIn(iri) || isDatatype(graph, iri)) return new OwlReader(this.#linker, subject).expression(link);
    reportUnmodelled(this.#linker, `sh:datatype ${graph.show(iri)}`, subject, link);
    return { nodeKind: ["literal"] };
  }

  #refuse(quad: Quad, suggestion: string): OntologyConstraint {
    const { graph } = this.#linker;
    const given = typeof quad.object === "string" ? graph.show(quad.object) : JSON.stringify(quad.object.value);
    const message = `${graph.show(quad.predicate)} cannot be ${given}.`;
    reportBadConstraint(this.#linker, "invalid-constraint", quad, message, suggestion);
    return {};
  }

  #nodeShape(shape: string, subject: string): NodeShape {
    let nodeShape = this.#nodeShapes.get(shape);
    if (nodeShape === undefined) {
      const taken = new Set(Array.from(this.#nodeShapes.values(), ({ name }) => name));
      const name = firstFree(isBlank(shape) ? "Shape" : asIdentifier(localNameOf(shape)), (each) => !taken.has(each));
      nodeShape = { name, constraint: {} };
      this.#nodeShapes.set(shape, nodeShape);
      const wasOpen = this.#open.delete(shape);
      nodeShape.constraint = this.shape(shape, subject);
      if (wasOpen) this.#open.add(shape);
    }
    return nodeShape;
  }
}

/** Warns of each SHACL construct that is not read, and of each shape that applies to no class. */
export function reportUnreadShacl(linker: Linker): void {
  const { graph, report } = linker;
  const predicates = [...graph.predicates()].filter((each) => each.startsWith(SH));
  if (predicates.length === 0) return;
  const ownerOf = ownerFinder(linker);
  for (const predicate of predicates) {
    if (HANDLED.includes(localNameOf(predicate))) continue;
    const meant = localNameOf(predicate).length > 4 ? closest(localNameOf(predicate), HANDLED) : undefined;
    const construct = `sh:${localNameOf(predicate)}${meant ? ` (did you mean sh:${meant}?)` : ""}`;
    for (const quad of graph.using(predicate)) reportUnmodelled(linker, construct, ownerOf(quad.subject), quad);
  }
  const used = shapesInUse(graph);
  const typed = graph.using(`${RDF}type`).filter(({ object }) => object === `${SH}NodeShape`);
  for (const quad of [...typed, ...graph.using(`${SH}property`)]) {
    const { subject: shape } = quad;
    if (used.has(shape) || ownerOf(shape) !== shape || linker.get(shape) !== undefined) continue;
    const message = "These shapes have no sh:targetClass, and no shape with one leads to them, so they are left out";
    report.gather("warning", { code: "unmodelled", message, at: quad, term: shape }, graph.show(shape));
  }
}
