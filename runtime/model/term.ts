import type { Json, JsonObject } from "./value.js";

export const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";
export const AS = "https://www.w3.org/ns/activitystreams#";
export const XSD = "http://www.w3.org/2001/XMLSchema#";

/** The prefix of the `$terms` keys for names that stand inside raw JSON. */
export const INSIDE = "/";

/** What a name on the wire means: a JSON-LD term definition with every IRI expanded. */
export interface Term {
  readonly name: string;
  /** An IRI or a keyword; `null` for a name that the context switches off. */
  readonly iri: string | null;
  /** `@id`, `@vocab`, `@json` or a datatype's IRI. */
  readonly coercion?: string;
  /** The container keywords but `@set`, which changes no meaning, sorted and joined by spaces. */
  readonly container?: string;
  readonly language?: string | null;
  readonly direction?: string | null;
  readonly reverse?: true;
  /** The property that an index map's keys are values of. */
  readonly index?: string;
  /** Marks a typed field, as opposed to raw JSON, and says whether a lone value is written in an array. */
  readonly field?: "bare" | "array";
  /** No context that was loaded defines the name, so this meaning is a guess, and is never declared. */
  readonly guessed?: true;
  /** The JSON that each mended value of the field was read from, by that value as a string. It is written back so. */
  readonly sent?: { readonly [read: string]: Json };
  /** For a type's name: the type that is written as `type`, for peers that do not know this one. */
  readonly fallback?: Term;
}

export function sameMeaning(a: Term, b: Term): boolean {
  return (
    a === b ||
    (a.iri === b.iri &&
      a.coercion === b.coercion &&
      a.container === b.container &&
      a.language === b.language &&
      a.direction === b.direction &&
      a.reverse === b.reverse &&
      a.index === b.index)
  );
}

/** The entries of a `@context` that declare a term. A name such as `ex:size` needs its prefix declared too. */
export function declarationsOf(term: Term): [name: string, definition: string | JsonObject | null][] {
  const { name, iri, coercion, container, language, direction, reverse, index } = term;
  const details = {
    ...(coercion !== undefined && { "@type": coercion }),
    ...(container !== undefined && { "@container": container.includes(" ") ? container.split(" ") : container }),
    ...(language !== undefined && { "@language": language }),
    ...(direction !== undefined && { "@direction": direction }),
    ...(index !== undefined && { "@index": index }),
  };
  const plain = Object.keys(details).length === 0 && !reverse;
  const definition = plain || iri === null ? iri : { [reverse ? "@reverse" : "@id"]: iri, ...details };
  if (name === iri) return plain ? [] : [[name, definition]];
  const prefix = prefixOf(term);
  if (prefix === undefined) return [[name, definition]];
  const namespace = endsInDelimiter(prefix.iri) ? prefix.iri : { "@id": prefix.iri, "@prefix": true };
  const declared: [string, string | JsonObject] = [prefix.name, namespace];
  return plain ? [declared] : [declared, [name, definition]];
}

/** Only such an IRI makes a plain term a prefix. */
export function endsInDelimiter(iri: string): boolean {
  return ":/?#[]@".includes(iri.at(-1) ?? " ");
}

/** The prefix that a name such as `ex:size` relies on. */
export function prefixOf({ name, iri }: Term): { name: string; iri: string } | undefined {
  const colon = name.indexOf(":");
  if (colon < 1 || iri === null || name === iri || !iri.endsWith(name.slice(colon + 1))) return undefined;
  return { name: name.slice(0, colon), iri: iri.slice(0, iri.length - (name.length - colon - 1)) };
}

/** Whether a term's string values are names in their turn, as those of `type` are. */
export function namesValues({ iri, coercion }: Term): boolean {
  return iri === "@type" || coercion === "@vocab";
}

/** A blank node's identifier counts too. */
export function isAbsoluteIri(text: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*|_):/i.test(text);
}

export function localName(iri: string): string {
  return iri.slice(Math.max(iri.lastIndexOf("#"), iri.lastIndexOf("/")) + 1);
}

export function withoutFieldMark({ field: _mark, ...term }: Term): Term {
  return term;
}

/** Roughly the characters that declaring a term takes. */
export function sizeOf({ iri, coercion, index, language, container }: Term): number {
  return `${iri}${coercion ?? ""}${index ?? ""}${language ?? ""}${container ?? ""}`.length;
}
