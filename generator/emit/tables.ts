import { AS } from "../../runtime/model/term.js";
import { append } from "../ontology/graph.js";
import { declaredBy } from "../ontology/hierarchy.js";
import { asIdentifier, firstFree } from "../ontology/identifiers.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import type { OutputFile } from "../write/output.js";
import { impliedClassOf, propertyDefinitionOf, typeDefinitionOf } from "./definitions.js";
import { Module } from "./module.js";
import { data, list, literal, object } from "./text.js";

const RUNTIME = "../runtime/model/bundled.js";

/**
 * `generated/tables.ts`: all that the codec knows of the bundled vocabularies, written to be small in a bundle.
 *
 * Properties that the same types have are one constant, and those that differ only by name are one row of it. The
 * descriptors that a vocabulary exports are these same objects, with the methods that only programs call added.
 */
export class Tables {
  static readonly PATH = "tables.ts";
  readonly #ontologies: readonly Ontology[];
  readonly #module = new Module(Tables.PATH);
  /** The properties by the name of their constant, and the reverse. */
  readonly #groups = new Map<string, OntologyProperty[]>();
  readonly #groupOf = new Map<OntologyProperty, string>();
  /** The name of the constant for each vocabulary's namespace. */
  readonly #namespaces: ReadonlyMap<string, string>;

  constructor(ontologies: readonly Ontology[]) {
    this.#ontologies = ontologies;
    this.#namespaces = new Map(
      ontologies.map(({ namespace, prefix }) => [namespace, asIdentifier(prefix).toUpperCase()]),
    );
    const holders = new Map<OntologyProperty, string[]>();
    for (const type of ontologies.flatMap(({ classes }) => classes)) {
      for (const property of declaredBy(type)) append(holders, property, type.name);
    }
    const nameByHolders = new Map<string, string>();
    for (const property of ontologies.flatMap(({ properties }) => properties)) {
      const types = holders.get(property) ?? [];
      const key = [property.ontology.name, ...types].join();
      const wanted = `$${property.ontology.name}Of${types.slice(0, 2).join("And")}`;
      const name = nameByHolders.get(key) ?? firstFree(wanted, (free) => !this.#groups.has(free));
      nameByHolders.set(key, name);
      this.#groupOf.set(property, name);
      append(this.#groups, name, property);
    }
  }

  /** The export that holds a type, a vocabulary, or the group that a property is in. */
  constantOf(subject: Term | Ontology): string {
    const isGrouped = "kind" in subject && subject.kind === "property";
    return isGrouped ? (this.#groupOf.get(subject) as string) : `$${subject.name}`;
  }

  print(): OutputFile {
    for (const [namespace, name] of this.#namespaces) {
      this.#module.constant({ name, isExported: false, type: "string", initializer: literal(namespace) });
    }
    for (const [name, properties] of this.#groups) this.#addGroup(name, properties);
    for (const type of this.#ontologies.flatMap(({ classes }) => classes)) this.#addType(type);
    for (const ontology of this.#ontologies) this.#addVocabulary(ontology);
    return this.#module.print();
  }

  #helper(name: string, use: "type" | "value"): string {
    return this.#module.import(name, RUNTIME, use, "fedloom");
  }

  #listOf(terms: readonly Term[]): string {
    return list("[", [...new Set(terms.map((term) => this.constantOf(term)))], "]");
  }

  /** The code for what stands before a name in its IRI, and the IRI itself if it does not end in the name. */
  #split(iri: string, name: string): [namespace: string, details: { iri?: string }] {
    if (!iri.endsWith(name)) return ['""', { iri }];
    const namespace = iri.slice(0, -name.length);
    return [this.#namespaces.get(namespace) ?? literal(namespace), {}];
  }

  /** What a property's row says of it, but for its name. */
  #rowOf(property: OntologyProperty): string[] {
    const { iri, name, classes, datatypes = [], functional, ...rest } = propertyDefinitionOf(property);
    const [namespace, identity] = this.#split(iri, name);
    const range = [...(classes ?? []).map((each) => each.replace(AS, "")), ...datatypes, ...(functional ? [] : ["*"])];
    const implied = impliedClassOf(property);
    const details = inline({
      ...data({ ...identity, ...(classes?.length === 0 && { classes }), ...rest }),
      implied: implied && `() => ${this.constantOf(implied)}`,
    });
    return [namespace, literal(range.join(" ")), ...details];
  }

  #addGroup(constant: string, properties: readonly OntologyProperty[]): void {
    const namesByRow = new Map<string, string[]>();
    for (const property of properties) append(namesByRow, this.#rowOf(property).join("\n"), property.name);
    const lines = [...namesByRow].map(([row, names]) => {
      const [namespace, ...rest] = row.split("\n");
      return `  [${[namespace, literal(names.join(" ")), ...rest].join(", ")}],\n`;
    });
    this.#module.constant({
      name: constant,
      type: `readonly ${this.#helper("AnyProperty", "type")}[]`,
      initializer: `/*@__PURE__*/ ${this.#helper("bundledProperties", "value")}(\n${lines.join("")})`,
    });
  }

  #addType(type: OntologyClass): void {
    const { iri, name, ...rest } = typeDefinitionOf(type);
    const [namespace, identity] = this.#split(iri, name);
    const thunk = (terms: readonly Term[]): string | undefined =>
      terms.length === 0 ? undefined : `() => ${this.#listOf(terms)}`;
    const details = object({
      ...data({ ...identity, ...rest }),
      parents: thunk(type.parents),
      groups: thunk(declaredBy(type)),
    });
    this.#module.constant({
      name: this.constantOf(type),
      type: this.#helper("AnyType", "type"),
      initializer: `/*@__PURE__*/ ${this.#helper("bundledType", "value")}(${namespace}, ${literal(name)}, ${details})`,
    });
  }

  #addVocabulary(ontology: Ontology): void {
    const { name, iri, namespace, prefix, classes, properties } = ontology;
    if (`${iri}#` !== namespace) throw new Error(`The namespace of ${name} must be its ontology's IRI and "#".`);
    const identity = [literal(name), literal(prefix), this.#namespaces.get(namespace)].join(", ");
    const lists = [classes, properties].map((terms) => this.#listOf(terms)).join(", ");
    this.#module.constant({
      name: this.constantOf(ontology),
      type: this.#helper("Vocabulary", "type"),
      initializer: `/*@__PURE__*/ ${this.#helper("bundledVocabulary", "value")}(${identity}, ${lists})`,
    });
  }
}

/** An object literal on one line, or nothing if no member has a value. */
function inline(members: Readonly<Record<string, string | undefined>>): string[] {
  const given = Object.entries(members).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}`));
  return given.length === 0 ? [] : [`{ ${given.join(", ").replace(/\s*\n\s*/g, " ")} }`];
}
