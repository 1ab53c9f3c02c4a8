import { isObject, type Resource } from "../model/value.js";
import { iriAt, stringAt, valuesAt } from "./members.js";

/** The properties in which an actor lists its keys, each for a purpose. */
export const PURPOSES = ["publicKey", "assertionMethod", "authentication"] as const;

export function ownerOf(key: object): string | undefined {
  return iriAt(key, "owner") ?? iriAt(key, "controller");
}

/** The id of a key that is listed in `holder`. A controller document may give it as a fragment alone. */
export function keyIdOf(key: unknown, holder: Resource): string | undefined {
  const id = isObject(key) ? key.id : key;
  if (typeof id !== "string") return undefined;
  return id.startsWith("#") ? holder.id + id : id;
}

export function hasEnded(key: object, now: number): boolean {
  return ["expires", "revoked"].some((field) => Date.parse(stringAt(key, field) ?? "") <= now);
}

/** One spelling for all that differ in the case of the host, a default port, escapes or a final slash. */
function normalised(iri: string): string {
  const href = URL.parse(iri)?.href ?? iri;
  const unescaped = href.replace(/%([\da-f]{2})/gi, (_, code: string) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
  return unescaped.replace(/\/?#$|\/$|\/(?=#)/, "");
}

function fragmentOf(iri: string): string | undefined {
  return normalised(iri).split("#")[1];
}

/**
 * The id of the key that a signer means by `keyId`, when `document` is what that URL serves and no key there has
 * exactly that id. The result is only a hint: the caller must still confirm the key under its real id.
 */
export function intendedKeyId(document: Resource, keyId: string, now: number): string | undefined {
  const ownKeysIn = (field: string): string[] =>
    valuesAt(document, field)
      .filter((key) => !isObject(key) || ((ownerOf(key) ?? document.id) === document.id && !hasEnded(key, now)))
      .flatMap((key) => keyIdOf(key, document) ?? []);
  const ids = PURPOSES.flatMap(ownKeysIn);
  // A document that lists no keys may be the key itself.
  if (ids.length === 0) return document.id;

  const respelt = ids.find((id) => normalised(id) === normalised(keyId));
  if (respelt !== undefined) return respelt;
  const fragment = fragmentOf(keyId);
  // Without a fragment, the URL names the actor, and so its main key.
  if (fragment === undefined) return ids[0];
  // The actor was reached at another of its URLs, or its key has no id apart from the actor's.
  return ids.find((id) => fragmentOf(id) === fragment) ?? ids.find((id) => id === document.id);
}
