import { type BlankTriple, DataFactory, type Quad_Object, type Quad_Subject, Writer } from "n3";
import { XSD } from "../../runtime/model/term.js";
import { append } from "../ontology/graph.js";
import { RDF } from "../ontology/iri.js";
import { isBlank, type Literal, type Quad, type Source } from "../read/index.js";

const DEEPEST_NESTING = 16;

/** JSON-LD and RDF/XML let through characters that would end an IRI in Turtle. */
function named(iri: string): ReturnType<typeof DataFactory.namedNode> {
  return DataFactory.namedNode(iri.replace(/[^!-\uffff]|[<>"{}|^`\\]/g, encodeURIComponent));
}

function prefixesOf(sources: readonly Source[]): Record<string, string> {
  const declared = sources.flatMap(({ prefixes }) => Object.entries(prefixes));
  const usable = declared.filter(([prefix, iri]) => /^(?:[a-z][\w-]*)?$/i.test(prefix) && named(iri).value === iri);
  return { rdf: RDF, xsd: XSD, ...Object.fromEntries(usable) };
}

/** Writes statements by subject. A blank node that is mentioned once is written in place, as authors do. */
class Printer {
  readonly #writer: Writer;
  readonly #unwritten: Map<string, Quad[]> = new Map();
  readonly #mentions: Map<string, number> = new Map();
  readonly #labels: Map<string, string> = new Map();

  constructor(sources: readonly Source[]) {
    this.#writer = new Writer({ prefixes: prefixesOf(sources) });
    const seen = new Set<string>();
    for (const quad of sources.flatMap(({ quads }) => quads)) {
      const { subject, predicate, object } = quad;
      const key = JSON.stringify([subject, predicate, object]);
      if (seen.has(key)) continue;
      seen.add(key);
      append(this.#unwritten, subject, quad);
      if (typeof object === "string") this.#mentions.set(object, (this.#mentions.get(object) ?? 0) + 1);
    }
  }

  print(): Promise<string> {
    for (const subject of this.#unwritten.keys()) if (!this.#isNested(subject)) this.#write(subject);
    // What is left is in a cycle of blank nodes, or lies too deep.
    for (const subject of this.#unwritten.keys()) this.#write(subject);
    return new Promise((resolve, reject) => {
      this.#writer.end((error, text: string) =>
        error ? reject(error) : resolve(text.replace(/\.\n(?=[^\s@])/g, ".\n\n")),
      );
    });
  }

  #isNested(node: string): boolean {
    return isBlank(node) && this.#mentions.get(node) === 1 && !this.#labels.has(node);
  }

  #write(subject: string): void {
    const node = this.#node(subject);
    for (const { predicate, object } of this.#take(subject, 0)) this.#writer.addQuad(node, predicate, object);
  }

  #take(subject: string, depth: number): BlankTriple[] {
    const quads = this.#unwritten.get(subject) ?? [];
    this.#unwritten.delete(subject);
    return quads.map(({ predicate, object }) => ({ predicate: named(predicate), object: this.#object(object, depth) }));
  }

  #node(node: string): Quad_Subject {
    if (!isBlank(node)) return named(node);
    const label = this.#labels.get(node) ?? `b${this.#labels.size}`;
    this.#labels.set(node, label);
    return DataFactory.blankNode(label);
  }

  #object(object: string | Literal, depth: number): Quad_Object {
    if (typeof object !== "string") return DataFactory.literal(object.value, object.language ?? named(object.datatype));
    if (!this.#isNested(object) || depth === DEEPEST_NESTING) return this.#node(object);
    const items = this.#takeList(object)?.map((item) => this.#object(item, depth + 1));
    return items
      ? (this.#writer.list(items) as unknown as Quad_Object)
      : this.#writer.blank(this.#take(object, depth + 1));
  }

  #takeList(head: string): (string | Literal)[] | undefined {
    const cells = new Map<string, string | Literal>();
    for (let cell = head; cell !== `${RDF}nil`; ) {
      const quads = this.#unwritten.get(cell) ?? [];
      const [first, rest] = ["first", "rest"].map(
        (name) => quads.find((quad) => quad.predicate === RDF + name)?.object,
      );
      if (!this.#isNested(cell) || quads.length !== 2 || first === undefined || typeof rest !== "string")
        return undefined;
      cells.set(cell, first);
      cell = rest;
    }
    for (const cell of cells.keys()) this.#unwritten.delete(cell);
    return [...cells.values()];
  }
}

/** All that the definitions say, what the generator does not model included, as one Turtle document. */
export function turtleOf(sources: readonly Source[]): Promise<string> {
  return new Printer(sources).print();
}
