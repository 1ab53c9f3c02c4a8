import { literalKindOf } from "../../runtime/model/definitions.js";
import { XSD } from "../../runtime/model/term.js";
import { FEDLOOM, localNameOf, namespaceOf, OWL, RDF, RDFS } from "../ontology/iri.js";
import type { ContextTerm } from "./context-terms.js";
import { standardDatatypeOf } from "./datatype-names.js";
import { TYPE } from "./iris.js";
import { isClassKind, isPropertyKind, type Statements, TRUE } from "./statements.js";
import { addUnlessSaid, type Forms } from "./wire.js";

/** What was guessed of a context's terms, each list by name. */
export interface Guesses {
  readonly types: ContextTerm[];
  readonly withoutDomain: ContextTerm[];
  readonly single: ContextTerm[];
  readonly untyped: ContextTerm[];
}

/** Whether a context defines a term as it would a class: with a capital, and nothing about its values. */
export function isSpeltAsClass({ name, coercion, containers }: ContextTerm): boolean {
  return /^\P{L}*\p{Lu}/u.test(localNameOf(name)) && coercion === undefined && containers.length === 0;
}

export function looksLikeClass(out: Statements, term: ContextTerm): boolean {
  const said = out.about(term.iri);
  if (said.some(({ predicate, object }) => predicate === `${RDFS}subClassOf` || isClassKind(object))) return true;
  if (said.some(({ predicate, object }) => predicate === `${RDFS}range` || isPropertyKind(object))) return false;
  return isSpeltAsClass(term);
}

/** A context may coerce to a class, which JSON-LD does not allow but which plainly means a range. */
function rangeOf({ coercion }: ContextTerm): string | undefined {
  if (coercion === undefined || coercion === "@json" || coercion === "@none") return undefined;
  if (coercion === "@id") return `${OWL}Thing`;
  if (coercion === "@vocab") return `${XSD}anyURI`;
  const isClass = /^\p{Lu}/u.test(localNameOf(coercion)) && namespaceOf(coercion) !== RDF;
  return standardDatatypeOf(coercion) ?? (isClass ? coercion : `${XSD}string`);
}

/** Flags, numbers and dates seldom come in several; strings and links often do. */
function looksSingle({ coercion = "", containers }: ContextTerm): boolean {
  const standard = standardDatatypeOf(coercion);
  if (containers.length > 0 || standard === undefined) return false;
  const datatype = localNameOf(standard);
  return /^(?:date|time|duration)$/.test(datatype) || !["string", "iri"].includes(literalKindOf(datatype));
}

export function guessClass(out: Statements, term: ContextTerm, base: string | undefined, guesses: Guesses): void {
  const isUndeclared = addUnlessSaid(out, term.iri, TYPE, `${OWL}Class`);
  if (!isUndeclared || out.objects(term.iri, `${RDFS}subClassOf`).length > 0) return;
  if (base !== undefined) out.add(term.iri, `${RDFS}subClassOf`, base);
  guesses.types.push(term);
}

/** Guesses a property. Its domain is `scopes`, the types whose scoped contexts have it, or else `base`. */
export function guessProperty(
  out: Statements,
  { main, isText }: Forms,
  { scopes, base }: { scopes: readonly string[]; base: string | undefined },
  guesses: Guesses,
): void {
  const { iri } = main;
  if (addUnlessSaid(out, iri, TYPE, `${RDF}Property`) && looksSingle(main)) {
    out.add(iri, TYPE, `${OWL}FunctionalProperty`);
    guesses.single.push(main);
  }
  // As JSON-LD compacts it, so that a reader of plain JSON finds what the vocabulary's authors send.
  if (main.containers.every((container) => container === "@graph") && !isText)
    addUnlessSaid(out, iri, `${FEDLOOM}bare`, TRUE);
  if (out.objects(iri, `${RDFS}domain`).length === 0) {
    out.addUnion(iri, `${RDFS}domain`, scopes.length > 0 || base === undefined ? scopes : [base]);
    if (scopes.length === 0) guesses.withoutDomain.push(main);
  }
  const range = isText ? `${RDF}langString` : rangeOf(main);
  if (range !== undefined) addUnlessSaid(out, iri, `${RDFS}range`, range);
  else if (out.objects(iri, `${RDFS}range`).length === 0) guesses.untyped.push(main);
}
