import { FEDLOOM, isBuiltIn, OWL, RDF, RDFS } from "../ontology/iri.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";
import type { ContextTerm } from "./context-terms.js";
import { isOverridden } from "./earlier-properties.js";
import { type Guesses, guessClass, guessProperty, isSpeltAsClass, looksLikeClass } from "./guess.js";
import { TYPE } from "./iris.js";
import { LeftOut } from "./left-out.js";
import { TRUE } from "./statements.js";
import type { Surroundings } from "./term-selection.js";
import { addWireForm, addWireName, formsOf } from "./wire.js";

/** Turns the terms of a vocabulary's contexts into statements, guessing what its other statements leave out. */
export class TermDescriber {
  readonly guesses: Guesses = { types: [], withoutDomain: [], single: [], untyped: [] };
  readonly leftOut: LeftOut = new LeftOut();
  readonly #surroundings: Surroundings;
  /** The IRIs of the terms that are classes. */
  readonly #classes: ReadonlySet<string>;
  /** Those of them that no earlier vocabulary defines, and the definitions of the rest. */
  readonly #newTypes: readonly string[];
  readonly #earlierTypes: readonly OntologyClass[];
  /** The parent of a type, and the domain of a property, of which nothing is known. */
  readonly #base: string | undefined;

  constructor(byIri: ReadonlyMap<string, ContextTerm[]>, base: string | undefined, surroundings: Surroundings) {
    const { out, earlierTerm } = surroundings;
    const classes = [...byIri].filter(([, terms]) => terms.some((term) => looksLikeClass(out, term)));
    const iris = classes.map(([iri]) => iri);
    this.#surroundings = surroundings;
    this.#base = base;
    this.#classes = new Set(iris);
    this.#newTypes = iris.filter((iri) => this.#isGeneratedHere(iri));
    this.#earlierTypes = [...iris, base ?? ""].map((iri) => earlierTerm(iri)).filter((term) => term?.kind === "class");
  }

  /** Describes one IRI, given all the names that the contexts have for it. */
  describe(iri: string, names: readonly ContextTerm[]): void {
    const isClass = this.#classes.has(iri);
    const terms = this.#ofOneKind(names, isClass);
    this.#surroundings.out.place = formsOf(terms).main;
    // A property of RDF itself, such as rdf:value, is a field only if a bare context asks for it.
    const isUnwantedBuiltIn = isBuiltIn(iri) && (isClass || !terms.some(isBare));
    if (iri.startsWith("_:")) this.leftOut.add("blank", terms);
    else if (this.#isIndividual(iri)) this.leftOut.add("individual", terms);
    else if (isUnwantedBuiltIn) this.leftOut.add("builtIn", terms);
    else this.#describeTerm(iri, terms, isClass);
  }

  #describeTerm(iri: string, terms: readonly ContextTerm[], isClass: boolean): void {
    const { out, earlierTerm } = this.#surroundings;
    const earlier = earlierTerm(iri, formsOf(terms).main.name);
    const isEarlierProperty = earlier?.kind === "property" && !isClass;
    this.#noteSynonyms(terms);
    if (isEarlierProperty && this.#mayGuess(iri, terms)) this.#adopt(iri, terms, earlier);
    else if (this.#isDefinedElsewhere(iri)) out.add(iri, TYPE, isClass ? `${OWL}Class` : `${RDF}Property`);
    else if (isClass) this.#describeClass(iri, terms);
    else this.#describeProperty(iri, terms, this.#scopesOf(terms));
  }

  /** Whether an earlier vocabulary, or another one in this run, defines a term that this one only names. */
  #isDefinedElsewhere(iri: string): boolean {
    const { declared, isDefined } = this.#surroundings;
    return isDefined(iri) && !declared.has(iri);
  }

  #isGeneratedHere(iri: string): boolean {
    if (isBuiltIn(iri) || this.#isIndividual(iri)) return false;
    return !this.#isDefinedElsewhere(iri) && this.#surroundings.earlierTerm(iri) === undefined;
  }

  #isIndividual(iri: string): boolean {
    const { out, declared } = this.#surroundings;
    return !declared.has(iri) && out.objects(iri, TYPE).length > 0;
  }

  /** Where `Rules` and `rules` stand for one IRI, only the names of the kind that is generated are kept. */
  #ofOneKind(terms: readonly ContextTerm[], isClass: boolean): readonly ContextTerm[] {
    const fitting = terms.filter((term) => isSpeltAsClass(term) === isClass);
    if (fitting.length === 0) return terms;
    this.leftOut.add(
      "otherKind",
      terms.filter((term) => !fitting.includes(term)),
    );
    return fitting;
  }

  #noteSynonyms(terms: readonly ContextTerm[]): void {
    const { name } = formsOf(terms).main;
    const isSynonym = (term: ContextTerm): boolean =>
      term.name !== name && !term.name.includes(":") && !term.containers.includes("@language");
    this.leftOut.add("synonym", terms.filter(isSynonym));
  }

  /** The types whose scoped contexts have a property; none, if it is also defined outside them. */
  #scopesOf(terms: readonly ContextTerm[]): string[] {
    const scopes = terms.map(({ scope = "" }) => scope);
    return scopes.every((scope) => this.#classes.has(scope)) ? scopes : [];
  }

  #mayGuess(iri: string, terms: readonly ContextTerm[]): boolean {
    return !this.#surroundings.declared.has(iri) || terms.some(isBare);
  }

  #describeClass(iri: string, terms: readonly ContextTerm[]): void {
    const { out } = this.#surroundings;
    const { main } = formsOf(terms);
    addWireName(out, main);
    if (this.#mayGuess(iri, terms)) guessClass(out, main, this.#base, this.guesses);
  }

  #describeProperty(iri: string, terms: readonly ContextTerm[], scopes: readonly string[]): void {
    const { out, report } = this.#surroundings;
    const forms = formsOf(terms);
    addWireName(out, forms.main);
    if (this.#mayGuess(iri, terms)) guessProperty(out, forms, { scopes, base: this.#base }, this.guesses);
    addWireForm(out, forms, report);
  }

  /** Says where to find a property that keeps its earlier name in TypeScript, as `total` does `totalItems`. */
  #noteEarlierName({ name, iri, file, line }: ContextTerm, earlier: OntologyProperty): void {
    if (name === earlier.name || name.includes(":")) return;
    const message = `"${name}" stands for a property that is defined already, so its field is ${earlier.name}.`;
    this.#surroundings.report({ severity: "note", code: "renamed", file, line, term: iri, message });
  }

  /** Makes a property of an earlier vocabulary a field of the context's own types. */
  #adopt(iri: string, terms: readonly ContextTerm[], earlier: OntologyProperty): void {
    const { out } = this.#surroundings;
    const scopes = this.#scopesOf(terms);
    const domain = scopes.length > 0 ? scopes : this.#newTypes;
    if (domain.length > 0 && isOverridden(out, formsOf(terms).main, earlier, this.#earlierTypes)) {
      out.add(iri, `${FEDLOOM}overrides`, TRUE);
      this.#describeProperty(iri, terms, domain);
      return;
    }
    this.#noteEarlierName(formsOf(terms).main, earlier);
    const isPlaced = out.objects(iri, `${RDFS}domain`).length > 0;
    out.add(earlier.iri, TYPE, `${RDF}Property`);
    if (!isPlaced) out.addUnion(earlier.iri, `${RDFS}domain`, domain);
  }
}

function isBare({ inBareContext }: ContextTerm): boolean {
  return inBareContext === true;
}
