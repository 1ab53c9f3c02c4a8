import { asIdentifier } from "../ontology/identifiers.js";
import type { Ontology, OntologyClass, Term } from "../ontology/model.js";
import { type Layout, TERM_MODULES } from "./layout.js";
import { Module } from "./module.js";
import { list } from "./text.js";

/** TypeScript compares each element of an array literal with every other, and gives up beyond a thousand or so. */
const LONGEST_LITERAL = 12;

function exportNameOf(term: Term): string {
  return term.kind === "class" ? term.name : term.exportName;
}

/** A file of one vocabulary's folder, which can refer to any term. */
export class VocabularyModule extends Module {
  readonly ontology: Ontology;
  readonly layout: Layout;
  readonly #self: string;

  constructor(path: string, ontology: Ontology, layout: Layout, declared: Iterable<string>) {
    super(path, declared);
    this.ontology = ontology;
    this.layout = layout;
    this.#self = `./${path.replace(/\.ts$/, ".js")}`;
  }

  /** A class's interface. */
  typeOf(type: OntologyClass): string {
    return this.#refer(type, type.name, "type");
  }

  inputOf(type: OntologyClass): string {
    return this.#refer(type, type.inputName, "type");
  }

  descriptorOf(term: Term): string {
    return this.#refer(term, exportNameOf(term), "value");
  }

  /** An array of descriptors of one kind, followed by some spread ones. */
  descriptorList(terms: readonly Term[], spread: readonly string[] = []): string {
    const items = [...terms.map((term) => this.descriptorOf(term)), ...spread];
    if (terms.length <= LONGEST_LITERAL) return list("[", items, "]");
    const element = `${this.helper("Vocabulary")}["${terms[0]?.kind === "class" ? "types" : "properties"}"][number]`;
    return list(`/*@__PURE__*/ ${this.global("Array")}.of<${element}>(`, items, ")");
  }

  /** What the bundled tables export for a term or a vocabulary; nothing, in an extension. */
  tableEntryOf(subject: Term | Ontology): string | undefined {
    const name = this.layout.tables?.constantOf(subject);
    return name && this.import(name, "../tables.js", "value", "tables");
  }

  /** The contexts that the vocabulary is published with, if it has any. */
  contexts(): string | undefined {
    return this.ontology.contexts && this.import("contexts", "./contexts.js", "value", "published");
  }

  /** Something that the runtime provides. */
  helper(name: string, use: "type" | "value" = "type"): string {
    return this.import(name, this.layout.runtime, use, "fedloom");
  }

  #refer({ ontology, kind }: Term, name: string, use: "type" | "value"): string {
    const from = ontology === this.ontology ? `./${TERM_MODULES[kind]}` : this.layout.moduleOf(ontology, kind);
    return from === this.#self ? name : this.import(name, from, use, asIdentifier(ontology.prefix));
  }
}
