import { AS } from "../../runtime/model/term.js";
import { commonestNamespace, isBuiltIn, OWL, VANN, withoutDelimiter } from "../ontology/iri.js";
import { bundledTerms } from "./bundled-terms.js";
import type { ContextTerm } from "./context-terms.js";
import { TermDescriber } from "./describe-terms.js";
import { noteOfGuesses } from "./guess-note.js";
import { TYPE } from "./iris.js";
import { isBareContext, type Part } from "./parts.js";
import type { Source } from "./source.js";
import { declaresTerm, headerOf, plain, Statements } from "./statements.js";
import { type Surroundings, selectTerms } from "./term-selection.js";
import { withoutLimitsOnLists } from "./wire.js";

/** A context builds on Activity Streams unless it takes the name of a basic property for something else. */
export function buildsOnActivityStreams(terms: readonly ContextTerm[]): boolean {
  const stock = bundledTerms(AS);
  return !terms.some(({ name, iri }) => ["name", "content", "url"].includes(name) && stock.get(name) !== iri);
}

/** What is new in a context decides its namespace. */
function addHeader(iris: readonly string[], { out, isDefined }: Surroundings): void {
  const foreign = iris.filter((iri) => !iri.startsWith(AS) && !isBuiltIn(iri) && !iri.startsWith("_:"));
  const namespace = commonestNamespace(foreign.filter((iri) => !isDefined(iri))) ?? commonestNamespace(foreign) ?? AS;
  out.add(withoutDelimiter(namespace), TYPE, `${OWL}Ontology`);
  out.add(withoutDelimiter(namespace), `${VANN}preferredNamespaceUri`, plain(namespace));
}

interface ContextOptions extends Omit<Surroundings, "out" | "declared"> {
  readonly blankPrefix: string;
  /** The contexts are used together with one that does not build on Activity Streams, so they do not either. */
  readonly standsApart: boolean;
}

/**
 * Adds to a vocabulary what its JSON-LD contexts say: how its terms look on the wire and, for a bare context, a guess
 * at whatever the vocabulary's statements leave out.
 */
export function applyContexts(
  source: Source,
  parts: readonly Part[],
  { blankPrefix, standsApart, ...others }: ContextOptions,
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
  const base = !standsApart && buildsOnActivityStreams(bare) ? `${AS}Object` : undefined;
  const describer = new TermDescriber(byIri, base, surroundings);
  for (const [iri, terms] of byIri) describer.describe(iri, terms);
  for (const warning of describer.leftOut.diagnostics()) others.report(warning);
  const note = noteOfGuesses(describer.guesses, base !== undefined);
  if (note) others.report(note);
  out.place = source;
  if (bare.length > 0 && headerOf(source.quads) === undefined) addHeader([...byIri.keys()], surroundings);
  return { ...source, quads: withoutLimitsOnLists(out) };
}
