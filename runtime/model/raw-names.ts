import { namesValues, type Term } from "./term.js";
import { isObject } from "./value.js";

/** What a walk over raw JSON reports. */
export interface RawVisitor {
  /** Gives the term of a key, or of a string that is a name, such as a type. */
  name(name: string): Term;
  /** Sees each string that is an IRI. */
  iri?(text: string): void;
}

/**
 * Finds the names in JSON that no field holds, which stands under `term`. The reader and the writer walk it alike, so
 * the writer finds a recorded term for each name that needs one. A nested `@context` is reported, but not applied.
 */
export function walkRaw(json: unknown, term: Term, visitor: RawVisitor, depthLeft: number): void {
  if (depthLeft < 0 || term.coercion === "@json" || term.iri === "@value" || term.iri === "@context") return;
  if (typeof json === "string") {
    if (namesValues(term)) visitor.name(json);
    else if (term.iri === "@id" || term.coercion === "@id") visitor.iri?.(json);
  } else if (Array.isArray(json)) {
    for (const item of json) walkRaw(item, term, visitor, depthLeft - 1);
  } else if (isObject(json)) {
    const { container = "", ...inner } = term;
    const isMap = /@language|@index|@id|@type/.test(container);
    for (const key in json) {
      const named = isMap ? inner : visitor.name(key);
      walkRaw(json[key], named.iri === "@list" || named.iri === "@set" ? inner : named, visitor, depthLeft - 1);
    }
  }
}
