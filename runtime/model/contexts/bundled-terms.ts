import type { Json, JsonObject } from "../value.js";

/**
 * Term definitions for `names`, which are separated by white space. Each stands for `namespace` and the name, or,
 * when written as `name=local`, for `namespace` and `local`.
 */
export function terms(namespace: string, names: string, details?: JsonObject): JsonObject {
  const table: Record<string, Json> = {};
  for (const entry of names.split(/\s+/)) {
    const [name = entry, local = name] = entry.split("=");
    table[name] = details ? { "@id": namespace + local, ...details } : namespace + local;
  }
  return table;
}

/** Terms whose values are coerced to `type`. */
export function typed(namespace: string, names: string, type: string, container?: string): JsonObject {
  return terms(namespace, names, { "@type": type, ...(container && { "@container": container }) });
}

/** Terms whose values are IRIs. */
export function links(namespace: string, names: string, container?: string): JsonObject {
  return typed(namespace, names, "@id", container);
}

export function keywordAliases(): JsonObject {
  return { id: "@id", type: "@type" };
}
