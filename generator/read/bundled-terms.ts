import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { isObject, put, toArray } from "../../runtime/model/value.js";
import { expandPrefix } from "./iris.js";

/** The IRI of each name in a context that is plain enough to need no JSON-LD processor. */
export function aliasesOf(context: unknown): Record<string, string> {
  const aliases: Record<string, string> = {};
  for (const [name, value] of toArray(context).flatMap((part) => (isObject(part) ? Object.entries(part) : []))) {
    const iri = isObject(value) ? value["@id"] : value;
    if (typeof iri === "string" && !name.startsWith("@")) put(aliases, name, iri);
  }
  return Object.fromEntries(Object.entries(aliases).map(([name, iri]) => [name, expandPrefix(iri, aliases)]));
}

/** The IRIs that a bundled context gives to names; none for a context that is not bundled. */
export function bundledTerms(url: string): Map<string, string> {
  return new Map(Object.entries(aliasesOf(bundledContext(url))).filter(([, iri]) => !iri.startsWith("@")));
}
