import { checkGrowth } from "./size-limit.js";
import type { Document, Literal, Quad } from "./source.js";

interface RdfTerm {
  readonly termType: string;
  readonly value: string;
  readonly language?: string;
  readonly datatype?: { readonly value: string };
}

/** A quad as the RDF/JS parsers give it. */
export interface RdfQuad {
  readonly subject: RdfTerm;
  readonly predicate: RdfTerm;
  readonly object: RdfTerm;
}

/** Converts one document's quads. Blank nodes are numbered as they appear, since parsers count across documents. */
export function quadConverter(document: Document): (quad: RdfQuad, line?: number) => Quad {
  const { file, blankPrefix } = document;
  const iris = new Map<string, string>();
  let characters = 0;
  /** A parser makes a new string at each mention of an IRI. Only the first is kept. */
  function shared(iri: string): string {
    const known = iris.get(iri);
    if (known !== undefined) return known;
    characters += iri.length;
    checkGrowth(document, characters);
    iris.set(iri, iri);
    return iri;
  }
  const blanks = new Map<string, string>();
  function node({ termType, value }: RdfTerm): string {
    if (termType === "NamedNode") return shared(value);
    if (!blanks.has(value)) blanks.set(value, blankPrefix + blanks.size);
    return blanks.get(value) as string;
  }
  function literal({ value, language, datatype }: RdfTerm): Literal {
    return { value, datatype: shared(datatype?.value ?? ""), ...(language && { language: language.toLowerCase() }) };
  }
  return ({ subject, predicate, object }, line) => ({
    subject: node(subject),
    predicate: shared(predicate.value),
    object: object.termType === "Literal" ? literal(object) : node(object),
    file,
    line,
  });
}
