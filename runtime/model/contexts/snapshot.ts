import { exceeded, type Limits } from "../limits.js";
import type { Members } from "../value.js";

/** A JSON value flattened to its keys, scalars and brackets. Equal snapshots mean equal values. */
export type Snapshot = readonly unknown[];

const OBJECT: unique symbol = /*@__PURE__*/ Symbol();
const ARRAY: unique symbol = /*@__PURE__*/ Symbol();
const END: unique symbol = /*@__PURE__*/ Symbol();

export function takeSnapshot(json: unknown, limits: Limits): Snapshot {
  const tokens: unknown[] = [];
  const add = (value: unknown, depth: number): void => {
    if (tokens.length > limits.contextSize) throw exceeded(limits, "contextSize");
    if (depth > limits.depth) throw exceeded(limits, "depth");
    if (typeof value !== "object" || value === null) {
      tokens.push(value);
      return;
    }
    tokens.push(Array.isArray(value) ? ARRAY : OBJECT);
    for (const item of Array.isArray(value) ? value : Object.entries(value).flat()) add(item, depth + 1);
    tokens.push(END);
  };
  add(json, 0);
  return tokens;
}

/** The position after the value, or -1 where it differs. */
function compare(value: unknown, tokens: Snapshot, start: number): number {
  if (typeof value !== "object" || value === null) return tokens[start] === value ? start + 1 : -1;
  let at = start + 1;
  if (Array.isArray(value)) {
    if (tokens[start] !== ARRAY) return -1;
    for (const item of value) {
      at = compare(item, tokens, at);
      if (at < 0) return -1;
    }
  } else {
    if (tokens[start] !== OBJECT) return -1;
    for (const key in value) {
      at = tokens[at] === key ? compare((value as Members)[key], tokens, at + 1) : -1;
      if (at < 0) return -1;
    }
  }
  return tokens[at] === END ? at + 1 : -1;
}

export function matches(json: unknown, snapshot: Snapshot): boolean {
  return compare(json, snapshot, 0) >= 0;
}

/** A cheap hint at which snapshots to compare. A collision costs a comparison, never a wrong answer. */
export function fingerprint(json: Members): number {
  let hash = 0;
  for (const key in json) {
    const value = json[key];
    hash = (hash * 31 + key.length + (typeof value === "string" ? value.length << 5 : 0)) & 0xffffff;
  }
  return hash;
}
