import { type Members, own, toArray } from "../value.js";
import type { NodeRules } from "./node-rules.js";
import type { Scope } from "./scope.js";

// What an object's keys say about it before its members are read.

/** A node may give types under several names, as in `type` and `@type`. */
export function typeOf(json: Members, scope: Scope): unknown {
  let type: unknown;
  for (const name of scope.keywords.type) {
    const more = own(json, name);
    if (more !== undefined && more !== null) type = type === undefined ? more : [...toArray(type), ...toArray(more)];
  }
  return type;
}

export const HAS_KEYWORDS: unique symbol = /*@__PURE__*/ Symbol();

/**
 * The `type` of an object that has no other keyword to look for, as nearly all do. Asking an object for keys that it
 * lacks is slow where objects come in many shapes, and one pass over its keys is not.
 */
export function plainTypeOf(json: Members, scope: Scope, isRoot: boolean): unknown {
  if (!scope.keywords.areUsual) return HAS_KEYWORDS;
  let type: unknown;
  for (const name in json) {
    if (name === "type") type = json[name];
    else if (name.charCodeAt(0) === 64 && !(isRoot && name === "@context")) return HAS_KEYWORDS;
  }
  return type ?? undefined;
}

/** The id of a node that says nothing else. */
export function referenceIn(json: Members, rules: NodeRules): string | undefined {
  let id: unknown;
  for (const name in json) {
    const { kind } = rules.forKey(name);
    if (kind === "id" && id === undefined) id = json[name];
    else if (kind !== "handled") return undefined;
  }
  return typeof id === "string" ? id : undefined;
}

export function hasHref(json: Members, rules: NodeRules): boolean {
  for (const name in json) if (rules.forKey(name).key === "href") return true;
  return false;
}
