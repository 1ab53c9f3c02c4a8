// Prints a guessed ontology as Turtle, with a comment above each term that says what was seen and guessed.
import { AS } from "../../runtime/model/term.js";
import { firstFree, prefixFromIri } from "../ontology/identifiers.js";
import { BUILT_IN, compareText, FEDLOOM, localNameOf, namespaceOf, OWL, RDF, RDFS, VANN } from "../ontology/iri.js";
import type { GuessedClass, GuessedOntology, GuessedProperty } from "./guess.js";
import type { NamedTerm } from "./naming.js";

/** A predicate's IRI with its objects, each already in Turtle. One with no objects is left out. */
type Statement = readonly [predicate: string, objects: readonly string[]];

export function times(count: number): string {
  return ["once", "twice"][count - 1] ?? `${count.toLocaleString("en")} times`;
}

function when(condition: boolean, object: string): string[] {
  return condition ? [object] : [];
}

class Printer {
  readonly #namespace: string;
  /** The prefix of each namespace, and the namespaces that have been used. */
  readonly #prefixes: Map<string, string>;
  readonly #used: Set<string> = new Set();

  constructor(namespace: string) {
    this.#namespace = namespace;
    const usual = Object.entries({ ...BUILT_IN, as: AS, vann: VANN });
    this.#prefixes = new Map(usual.map(([prefix, iri]) => [iri, prefix]));
  }

  /** The `@prefix` lines for all that has been printed. */
  declarations(): string {
    const lines = [...this.#used].map((namespace) => `@prefix ${this.#prefixes.get(namespace)}: <${namespace}> .`);
    return lines.sort(compareText).join("\n");
  }

  header(isEmpty: boolean): string {
    const namespace = this.#namespace;
    return this.#block(`<${namespace.replace(/#$/, "")}>`, [
      [`${RDF}type`, [this.#iri(`${OWL}Ontology`)]],
      [`${VANN}preferredNamespaceUri`, [JSON.stringify(namespace)]],
      [`${FEDLOOM}empty`, when(isEmpty, "true")],
    ]);
  }

  class(guessed: GuessedClass): string {
    const { parents, typelessIn } = guessed;
    const remarks = [
      ...when(typelessIn !== undefined, `These are the values of "${typelessIn}", which have no type.`),
      ...when(parents !== undefined, `The parent is a guess, ${parents?.reason}.`),
    ];
    return this.#term(guessed, remarks, `${OWL}equivalentClass`, [
      [`${RDF}type`, [this.#iri(`${OWL}Class`)]],
      [`${RDFS}subClassOf`, parents?.types.map(({ iri }) => this.#iri(iri)) ?? []],
      [`${FEDLOOM}typeless`, when(typelessIn !== undefined, "true")],
    ]);
  }

  property(guessed: GuessedProperty): string {
    const { domain, range, classes, many, bare, ordered } = guessed;
    const anyObject = when(range.takesObjects && classes.length === 0 && range.datatypes.length > 0, `${OWL}Thing`);
    const takesLiterals = range.datatypes.length > 0;
    const sort =
      takesLiterals === range.takesObjects
        ? `${RDF}Property`
        : `${OWL}${takesLiterals ? "Datatype" : "Object"}Property`;
    const remark = `Guessed: ${many ? "many values, each" : "one value,"} ${range.description}.`;
    const iris = (list: readonly string[]): string[] => list.map((iri) => this.#iri(iri));
    return this.#term(guessed, [remark], `${OWL}equivalentProperty`, [
      [`${RDF}type`, iris([sort, ...when(!many, `${OWL}FunctionalProperty`)])],
      [`${RDFS}domain`, this.#union(domain)],
      [`${RDFS}range`, this.#union([...classes, ...anyObject, ...range.datatypes])],
      [`${FEDLOOM}ordered`, when(ordered, "true")],
      [`${FEDLOOM}bare`, when(bare, "true")],
      [`${FEDLOOM}coercion`, range.coercion === undefined ? [] : [this.#coercion(range.coercion)]],
    ]);
  }

  /** A term's comment and statements, with its other IRIs and its name on the wire. */
  #term(term: NamedTerm<unknown>, remarks: readonly string[], sameAs: string, own: readonly Statement[]): string {
    const { iri, name, otherNames, aliases, declared, seen } = term;
    const comment = [
      `Seen ${times(seen)}${declared ? "" : ", with no IRI"}.`,
      ...remarks,
      ...when(otherNames.length > 0, `Also sent as ${otherNames.map((other) => `"${other}"`).join(", ")}.`),
      ...when(aliases.length > 0, "Contexts gave its name several IRIs, which are taken to mean the same."),
    ];
    const statements: Statement[] = [
      ...own,
      [sameAs, aliases.map((alias) => this.#iri(alias))],
      [`${FEDLOOM}term`, [JSON.stringify(name)]],
    ];
    return `# ${comment.join(" ")}\n${this.#block(this.#iri(iri), statements)}`;
  }

  #block(subject: string, statements: readonly Statement[]): string {
    const lines = statements
      .filter(([, objects]) => objects.length > 0)
      .map(
        ([predicate, objects]) => `${predicate === `${RDF}type` ? "a" : this.#iri(predicate)} ${objects.join(", ")}`,
      );
    return `${subject} ${lines.join(" ;\n  ")} .`;
  }

  /** In OWL several domains or ranges must all hold, so alternatives are written as a union. */
  #union(iris: readonly string[]): string[] {
    const members = iris.map((iri) => this.#iri(iri));
    return members.length > 1 ? [`[ ${this.#iri(`${OWL}unionOf`)} (${members.join(" ")}) ]`] : members;
  }

  #coercion(coercion: string): string {
    return coercion.includes(":") ? this.#iri(coercion) : JSON.stringify(coercion);
  }

  #iri(iri: string): string {
    const namespace = iri.startsWith(this.#namespace) ? this.#namespace : namespaceOf(iri);
    const local = namespace === this.#namespace ? iri.slice(namespace.length) : localNameOf(iri);
    const hasNamespace =
      this.#prefixes.has(namespace) || namespace === this.#namespace || /\/\/.*[#/]$/.test(namespace);
    if (!hasNamespace || !/^[A-Za-z_][\w-]*$/.test(local)) return `<${iri}>`;
    if (!this.#prefixes.has(namespace)) {
      const taken = new Set(this.#prefixes.values());
      this.#prefixes.set(
        namespace,
        firstFree(prefixFromIri(namespace), (prefix) => !taken.has(prefix)),
      );
    }
    this.#used.add(namespace);
    return `${this.#prefixes.get(namespace)}:${local}`;
  }
}

/** The ontology in Turtle, below the lines of `introduction` as a comment. */
export function printOntology(ontology: GuessedOntology, namespace: string, introduction: readonly string[]): string {
  const printer = new Printer(namespace);
  const terms = [
    ...ontology.classes.map((guessed) => printer.class(guessed)),
    ...ontology.properties.map((guessed) => printer.property(guessed)),
  ];
  const header = printer.header(terms.length === 0);
  const comment = introduction.map((line) => `# ${line}`).join("\n");
  return `${[comment, printer.declarations(), header, ...terms].join("\n\n")}\n`;
}
