import type { ContextDocuments } from "../../runtime/model/kept-scope.js";
import { isObject, type Json } from "../../runtime/model/value.js";
import type { OutputFile } from "../write/output.js";
import type { Layout } from "./layout.js";
import { Module } from "./module.js";
import { docs, list, literal, object } from "./text.js";

/** JSON as source code. An object of scalars, as most term definitions are, stays on one line if it fits. */
function sourceOf(json: Json): string {
  if (Array.isArray(json)) {
    const items = json.map(sourceOf);
    return list("[", items, "]");
  }
  if (!isObject(json)) return literal(json as string | number | boolean | null);
  // Written plainly, `__proto__` would set the object's prototype.
  const keyOf = (key: string): string => (key === "__proto__" ? `[${literal(key)}]` : literal(key));
  const members = Object.entries(json).map(([key, value]) => [keyOf(key), sourceOf(value as Json)] as const);
  const line = `{ ${members.map(([key, value]) => `${key}: ${value}`).join(", ")} }`;
  if (members.length === 0) return "{}";
  return line.length <= 90 && !line.includes("\n") ? line : object(Object.fromEntries(members));
}

/** `contexts.ts`: the contexts that the vocabulary is published with, to which each of its descriptors refers. */
export function emitServedContexts(contexts: ContextDocuments, layout: Layout): OutputFile {
  const module = new Module("contexts.ts", ["contexts"]);
  module.constant({
    name: "contexts",
    docs: docs("What each URL serves. A document that names one is read under it, and a value names those it needs."),
    type: module.import("ContextDocuments", layout.runtime, "type", "fedloom"),
    initializer: sourceOf(contexts),
  });
  return module.print();
}
