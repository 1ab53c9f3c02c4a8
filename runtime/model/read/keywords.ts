import type { Context } from "../contexts/context.js";

/** The names that stand for each keyword that decides what an object is. */
export interface Keywords {
  readonly type: readonly string[];
  readonly value: readonly string[];
  readonly list: readonly string[];
  readonly set: readonly string[];
  /** Those of `value`, `list` and `set`: an object with one of them is no node. */
  readonly wrappers: readonly string[];
  /** Whether `type` is the only alias among them. */
  readonly areUsual: boolean;
}

export function keywordsOf(context: Context): Keywords {
  const assumed = context.lenient && context.term("type") === undefined ? ["type"] : [];
  const [value, list, set] = [context.namesOf("@value"), context.namesOf("@list"), context.namesOf("@set")];
  const type = [...assumed, ...context.namesOf("@type").reverse()];
  const wrappers = [...value, ...list, ...set];
  return { type, value, list, set, wrappers, areUsual: wrappers.length === 3 && type.join() === "type,@type" };
}
