// A type with a fallback is written as `"type": "Note", "@type": "Review"`. JSON-LD reads that as both types, and a
// server that reads `type` as one plain string finds a name that it knows.
import type { Term } from "./term.js";
import { type Members, own, type Resource, toArray } from "./value.js";

/** A type's fallback, then that type's own fallback, and so on. */
export function fallbacksOf(type: Term | undefined): Term[] {
  return type?.fallback ? [type.fallback, ...fallbacksOf(type.fallback)] : [];
}

/**
 * Rewrites the types of a node whose value has a fallback: the most general one stays under `key`, and the others move
 * to `@type`. It returns the fallbacks, which the context must declare.
 */
export function writeFallbacks(json: Members, key: string, { type, $terms }: Resource): Term[] {
  const names = toArray(type);
  const fallbacks = names.flatMap((name) => fallbacksOf(own($terms, name)).reverse());
  if (fallbacks.length === 0) return fallbacks;
  const all = [...new Set([...fallbacks.map(({ name }) => name), ...toArray(json[key])])];
  const [general, ...others] = all;
  json[key] = general;
  json["@type"] = key === "@type" ? all : others.length > 1 ? others : others[0];
  return fallbacks;
}
