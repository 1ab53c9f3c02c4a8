import type { Place } from "../diagnostic.js";

export interface Literal {
  readonly value: string;
  /** A full IRI: `xsd:string` for plain text, `rdf:langString` for text with a language. */
  readonly datatype: string;
  /** In lower case. */
  readonly language?: string;
}

/** A statement, whatever graph it was in. A string is an IRI, or a blank node (`_:…`) unique among all sources. */
export interface Quad extends Place {
  readonly subject: string;
  readonly predicate: string;
  readonly object: string | Literal;
}

/** What one file says, or several files that are parts of one document, in plain OWL and RDFS. */
export interface Source {
  /** As the user named it; `<stdin>` for standard input. */
  readonly file: string;
  /** Namespaces by prefix. */
  readonly prefixes: Readonly<Record<string, string>>;
  readonly quads: readonly Quad[];
  /** Its IRIs under the `http:` spelling of Activity Streams are terms of its own, and not the bundled ones. */
  readonly keepsIris?: boolean;
}

/** A file's text, ready for a reader. */
export interface Document {
  readonly file: string;
  readonly text: string;
  /** Begins each of its blank nodes. */
  readonly blankPrefix: string;
}

export function isBlank(node: string | Literal): boolean {
  return typeof node === "string" && node.startsWith("_:");
}
