import { AS } from "../../runtime/model/term.js";
import { commonestNamespace, OWL, RDF, VANN, withoutDelimiter } from "../ontology/iri.js";
import { bundledTerms } from "./bundled-terms.js";
import type { ContextTerm } from "./context-terms.js";
import { type Guesses, guessClass, guessProperty, looksLikeClass } from "./guess.js";
import { noteOfGuesses } from "./guess-note.js";
import { TYPE } from "./iris.js";
import { isBareContext, type Part } from "./parts.js";
import type { Source } from "./source.js";
import { declaresTerm, headerOf, plain, Statements } from "./statements.js";
import { type Surroundings, selectTerms } from "./term-selection.js";
import { addWireForm, addWireName, formsOf, withoutLimitsOnLists } from "./wire.js";

/** A context builds on Activity Streams unless it takes the name of a basic property for something else. */
function buildsOnActivityStreams(terms: readonly ContextTerm[]): boolean {
  const stock = bundledTerms(AS);
  return !terms.some(({ name, iri }) => ["name", "content", "url"].includes(name) && stock.get(name) !== iri);
}

/** What is new in a context decides its namespace. */
function addHeader(iris: readonly string[], { out, isDefined }: Surroundings): void {
  const foreign = iris.filter((iri) => !iri.startsWith(AS));
  const namespace = commonestNamespace(foreign.filter((iri) => !isDefined(iri))) ?? commonestNamespace(foreign) ?? AS;
  out.add(withoutDelimiter(namespace), TYPE, `${OWL}Ontology`);
  out.add(withoutDelimiter(namespace), `${VANN}preferredNamespaceUri`, plain(namespace));
}

function describeTerms(
  byIri: ReadonlyMap<string, ContextTerm[]>,
  base: string | undefined,
  surroundings: Surroundings,
): Guesses {
  const { out, declared, isDefined, report } = surroundings;
  const guesses: Guesses = { types: [], withoutDomain: [], single: [], untyped: [] };
  const isClass = (iri = ""): boolean => byIri.get(iri)?.some((term) => looksLikeClass(out, term)) ?? false;
  for (const [iri, terms] of byIri) {
    const forms = formsOf(terms);
    const mayGuess = !declared.has(iri) || terms.some(({ inBareContext }) => inBareContext);
    const isIndividual = !declared.has(iri) && out.objects(iri, TYPE).length > 0;
    out.place = forms.main;
    if (isIndividual) continue;
    if (!declared.has(iri) && isDefined(iri)) {
      out.add(iri, TYPE, isClass(iri) ? `${OWL}Class` : `${RDF}Property`);
      continue;
    }
    addWireName(out, forms.main);
    if (isClass(iri)) {
      if (mayGuess) guessClass(out, forms.main, base, guesses);
      continue;
    }
    const scopes = terms.every(({ scope }) => isClass(scope)) ? terms.map(({ scope }) => scope as string) : [];
    if (mayGuess) guessProperty(out, forms, { scopes, base }, guesses);
    addWireForm(out, forms, report);
  }
  return guesses;
}

/**
 * Adds to a vocabulary what its JSON-LD contexts say: how its terms look on the wire and, for a bare context, a guess
 * at whatever the vocabulary's statements leave out.
 */
export function applyContexts(
  source: Source,
  parts: readonly Part[],
  { blankPrefix, ...others }: Pick<Surroundings, "isDefined" | "report"> & { readonly blankPrefix: string },
): Source {
  if (parts.every(({ terms }) => terms.length === 0)) return source;
  const declared = new Set(source.quads.filter(declaresTerm).map(({ subject }) => subject));
  const bare = parts
    .filter(isBareContext)
    .flatMap(({ terms }) => terms.map((term) => ({ ...term, inBareContext: true })));
  const embedded = parts.filter((part) => !isBareContext(part)).flatMap(({ terms }) => terms);
  const out = new Statements(source, blankPrefix, source.quads);
  const surroundings = { ...others, out, declared };

  const byIri = selectTerms([...bare, ...embedded.filter(({ iri }) => declared.has(iri))], surroundings);
  const base = buildsOnActivityStreams(bare) ? `${AS}Object` : undefined;
  const note = noteOfGuesses(describeTerms(byIri, base, surroundings), base !== undefined);
  if (note) others.report(note);
  out.place = source;
  if (bare.length > 0 && headerOf(source.quads) === undefined) addHeader([...byIri.keys()], surroundings);
  return { ...source, quads: withoutLimitsOnLists(out) };
}
