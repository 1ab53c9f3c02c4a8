import { asIdentifier } from "../ontology/identifiers.js";
import type { Ontology, OntologyClass, Term } from "../ontology/model.js";
import { type Layout, TERM_MODULES } from "./layout.js";
import { Module } from "./module.js";

export function exportNameOf(term: Term): string {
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

  /** Something that the runtime provides. */
  helper(name: string, use: "type" | "value" = "type"): string {
    return this.import(name, this.layout.runtime, use, "fedloom");
  }

  #refer({ ontology, kind }: Term, name: string, use: "type" | "value"): string {
    const from = ontology === this.ontology ? `./${TERM_MODULES[kind]}` : this.layout.moduleOf(ontology, kind);
    return from === this.#self ? name : this.import(name, from, use, asIdentifier(ontology.prefix));
  }
}
