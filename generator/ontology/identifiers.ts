function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}

/** What a module cannot declare, and what a generated module exports of its own. */
export const RESERVED_EXPORTS: ReadonlySet<string> = words(`
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function globalThis if implements import in instanceof interface let new null package private protected
  public return static super switch then this throw true try typeof undefined var void while with yield
  exports require __esModule __proto__ Object
  parse registry serialize validate vocabulary JSONResolver PredicatedTypeResolver TypeResolver`);

/** Words that cannot name a type, or that mean something else where a type is expected. */
export const RESERVED_TYPES: ReadonlySet<string> = words(`
  any as asserts bigint boolean infer intrinsic keyof never number object readonly string symbol type unique unknown`);

/** What every value has, be it from the model or from JavaScript. */
export const RESERVED_FIELDS: ReadonlySet<string> = words(`
  id type constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toJSON toLocaleString toString valueOf __proto__
  __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__`);

/** Path segments and host labels that say nothing about a vocabulary. */
const UNTELLING: ReadonlySet<string> = words(`
  context contexts core def index json jsonld namespace ns ontology owl rdf schemas terms ttl vocab vocabulary www`);

/** `$` is left out: it marks the model's own members and the aliases in generated code. */
export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name);
}

export function capitalised(name: string): string {
  return name.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase());
}

/** `water-can` becomes `waterCan`, and `3DModel` becomes `_3DModel`. */
export function asIdentifier(text: string): string {
  const [head = "term", ...rest] = decoded(text).match(/\p{ID_Continue}+/gu) ?? [];
  const joined = head + rest.map(capitalised).join("");
  return isIdentifier(joined) ? joined : `_${joined}`;
}

/** The base, or else the base with the lowest free number from 2. */
export function firstFree(base: string, isFree: (name: string) => boolean): string {
  let name = base;
  for (let count = 2; !isFree(name); count++) name = base + count;
  return name;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The text, if it can be a JSON-LD prefix. */
export function asPrefix(text: string | undefined): string | undefined {
  return text !== undefined && /^[A-Za-z][\w-]*$/.test(text) && !/^(?:https?|urn)$/.test(text) ? text : undefined;
}

/** A prefix for a namespace that has none: `garden` for `https://garden.example/ns#`, `fep8a8e` for `…/fep/8a8e/`. */
export function prefixFromIri(namespace: string): string {
  const [, host = "", path = ""] = /^[^:]*:(?:\/\/([^/#?]*))?(.*)$/s.exec(namespace.toLowerCase()) ?? [];
  const segments = [...host.split(".").slice(0, -1).reverse(), ...path.split(/[/#:?]/)]
    .map((segment) => segment.replace(/\.[a-z]+$/, ""))
    .filter((segment) => !UNTELLING.has(segment) && !/^v\d+$|^v?\d+\.[\d.]+$|^\d?$/.test(segment))
    .map((segment) => segment.replace(/[^a-z\d]/g, ""));
  const start = segments.findLastIndex((segment) => /^[a-z]/.test(segment));
  return (start < 0 ? undefined : asPrefix(segments.slice(start).join(""))) ?? "ns";
}
