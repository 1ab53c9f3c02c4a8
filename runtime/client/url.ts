import { FetchError } from "./errors.js";

const MAX_URL_LENGTH = 8192;

/** An `http` or `https` URL; `undefined` for any other text. */
export function httpUrlOf(text: string, base?: string | URL): URL | undefined {
  const url = URL.parse(text, base);
  return url?.protocol === "https:" || url?.protocol === "http:" ? url : undefined;
}

let lastStart: string | undefined;
let lastOrigin: string | undefined;

/** The origin of an `http` or `https` IRI. Other IRIs have none, and so share none. */
export function originOf(iri: string | undefined): string | undefined {
  if (iri === undefined) return undefined;
  // An activity's ids nearly all start alike, and nothing after a plain start can change the origin.
  if (lastStart !== undefined && iri.startsWith(lastStart)) return lastOrigin;
  const origin = httpUrlOf(iri)?.origin;
  if (origin !== undefined) [lastStart, lastOrigin] = [`${origin}/`, origin];
  return origin;
}

export function sameOrigin(a: string | undefined, b: string | undefined): boolean {
  const origin = originOf(a);
  return origin !== undefined && origin === originOf(b);
}

/** The URL to request for an IRI, which has no fragment. */
export function requestUrlOf(iri: string, base?: URL): URL {
  const url = iri.length > MAX_URL_LENGTH ? undefined : httpUrlOf(iri, base);
  if (url === undefined) throw new FetchError("invalid-url", iri, "it is not an http or https URL.");
  if (url.username !== "" || url.password !== "") {
    throw new FetchError("invalid-url", url.origin + url.pathname, "a URL may not hold a name or password.");
  }
  if (iri.includes("#")) url.hash = "";
  return url;
}
