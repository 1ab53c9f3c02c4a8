import { AS } from "../../runtime/model/term.js";
import type { Diagnostic } from "../diagnostic.js";
import { append } from "../ontology/graph.js";
import { OWL, RDF, VANN, withoutDelimiter } from "../ontology/iri.js";
import { bundledTerms } from "./bundled-terms.js";
import type { ContextTerm } from "./context-terms.js";
import { type Guesses, guessClass, guessProperty, looksLikeClass } from "./guess.js";
import { noteOfGuesses } from "./guess-note.js";
import { commonestNamespace, TYPE } from "./iris.js";
import { isBareContext, type Part } from "./parts.js";
import type { Source } from "./source.js";
import { declaresTerm, headerOf, plain, Statements } from "./statements.js";
import { addWireForm, addWireName, formsOf, withoutLimitsOnLists } from "./wire.js";

export interface Surroundings {
  readonly blankPrefix: string;
  /** Whether some vocabulary defines a term, which then needs no guess. */
  readonly isDefined: (iri: string) => boolean;
  readonly report: (diagnostic: Diagnostic) => void;
}

const MODELLED: ReadonlySet<string> = new Set(["@set", "@list", "@language"]);

/** A context builds on Activity Streams unless it takes the name of one of its properties for something else. */
function buildsOnActivityStreams(terms: readonly ContextTerm[]): boolean {
  const stock = bundledTerms(withoutDelimiter(AS));
  return !terms.some(({ name, iri }) => ["name", "content", "url"].includes(name) && stock.get(name) !== iri);
}

function isUsable({ name, iri, reverse, containers, file, line }: ContextTerm, { report }: Surroundings): boolean {
  const construct = reverse ? "@reverse" : containers.find((container) => !MODELLED.has(container));
  if (construct === undefined) return true;
  const message = `"${name}" uses ${construct}, which is not modelled. Its values are kept as unknown members.`;
  report({ severity: "warning", code: "unsupported-term", file, line, term: iri, message });
  return false;
}

function checkPrefix({ name, iri, file, line }: ContextTerm, { report }: Surroundings): void {
  const prefix = /^(?!urn:|did:|tag:)([^:]+):(?!\/\/)/.exec(iri)?.[1];
  if (prefix === undefined) return;
  const message = `"${name}" stands for ${iri}, but the prefix "${prefix}" is not declared. That text is taken for its IRI.`;
  report({ severity: "warning", code: "undeclared-prefix", file, line, term: iri, message });
}

function addHeader(out: Statements, iris: readonly string[], { isDefined }: Surroundings): void {
  const foreign = iris.filter((iri) => !iri.startsWith(AS));
  const namespace = commonestNamespace(foreign.filter((iri) => !isDefined(iri))) ?? commonestNamespace(foreign) ?? AS;
  out.add(withoutDelimiter(namespace), TYPE, `${OWL}Ontology`);
  out.add(withoutDelimiter(namespace), `${VANN}preferredNamespaceUri`, plain(namespace));
}

/**
 * Adds to a vocabulary what its JSON-LD contexts say: how its terms look on the wire and, for a bare context, a guess
 * at whatever the vocabulary's statements leave out.
 */
export function applyContexts(source: Source, parts: readonly Part[], surroundings: Surroundings): Source {
  const { blankPrefix, isDefined, report } = surroundings;
  const declared = new Set(source.quads.filter(declaresTerm).map(({ subject }) => subject));
  const bare = new Set(parts.filter(isBareContext).flatMap(({ terms }) => terms));
  const relevant = parts.flatMap(({ terms }) => terms).filter((term) => bare.has(term) || declared.has(term.iri));
  if (relevant.length === 0) return source;

  const out = new Statements(source, blankPrefix, source.quads);
  const byIri = new Map<string, ContextTerm[]>();
  const byName = new Map<string, ContextTerm>();
  for (const term of relevant.toSorted((a, b) => Number(declared.has(b.iri)) - Number(declared.has(a.iri)))) {
    const rival = byName.get(term.name) ?? term;
    out.place = term;
    byName.set(term.name, rival);
    if (rival.iri !== term.iri && rival.file !== term.file && !declared.has(term.iri)) {
      // Two editions of one context: payloads may use either IRI.
      out.add(rival.iri, OWL + (looksLikeClass(out, rival) ? "equivalentClass" : "equivalentProperty"), term.iri);
    } else if (isUsable(term, surroundings)) append(byIri, term.iri, term);
  }

  const base = buildsOnActivityStreams([...bare]) ? `${AS}Object` : undefined;
  const guesses: Guesses = { types: [], withoutDomain: [], single: [], untyped: [] };
  const isClass = (iri = ""): boolean => byIri.get(iri)?.some((term) => looksLikeClass(out, term)) ?? false;
  for (const [iri, terms] of byIri) {
    const forms = formsOf(terms);
    const { main } = forms;
    const mayGuess = terms.some((term) => bare.has(term));
    // A member of an enumeration, which is neither a class nor a property.
    if (!declared.has(iri) && out.objects(iri, TYPE).length > 0) continue;
    out.place = main;
    checkPrefix(main, surroundings);
    if (!declared.has(iri) && isDefined(iri)) {
      out.add(iri, TYPE, isClass(iri) ? `${OWL}Class` : `${RDF}Property`);
      continue;
    }
    addWireName(out, main);
    if (isClass(iri)) {
      if (mayGuess) guessClass(out, main, base, guesses);
      continue;
    }
    const scopes = terms.every(({ scope }) => isClass(scope)) ? terms.map(({ scope }) => scope as string) : [];
    if (mayGuess) guessProperty(out, forms, { scopes, base }, guesses);
    addWireForm(out, forms, report);
  }
  out.place = source;
  if (bare.size > 0 && headerOf(source.quads) === undefined) addHeader(out, [...byIri.keys()], surroundings);
  const note = noteOfGuesses(guesses, base !== undefined);
  if (note) report(note);
  return { ...source, quads: withoutLimitsOnLists(out) };
}
