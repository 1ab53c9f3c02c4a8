import { type Json, type JsonObject, toArray } from "../../model/value.js";
import { unsupported } from "../failure.js";

// Neither expansion nor canonicalisation can be interrupted, and each can make a small document vast. So the cost of
// each is worked out from its input, before it begins.

/** The default for `maxValues`. */
export const MAX_VALUES: number = 4000;
const MAX_DEPTH: number = 32;
const MAX_CONTEXTS: number = 48;
/** The most that a document's own contexts may add to it: each key or value may grow by their whole length. */
const MAX_GROWTH: number = 8 * 2 ** 20;
/** Processing a context costs much more than reading as much text. */
const MAX_CONTEXT_LENGTH: number = 32 * 2 ** 10;
const MAX_STATEMENTS_LENGTH: number = 4 * 2 ** 20;

/** The length of a context as text. One with scoped contexts counts once for each level at which they could apply. */
function weightOf(context: Json): number {
  const text = JSON.stringify(context) ?? "";
  return text.includes('"@context"') ? text.length * MAX_DEPTH : text.length;
}

/** Refuses a document that would be dear to expand. Expansion is quadratic in a property's values and in contexts. */
export function checkExpansionCost(document: JsonObject, maxValues: number): void {
  const total = { values: 0, contexts: 0, contextLength: 0, contextWeight: 0 };
  function visit(value: Json, depth: number): void {
    if (++total.values > maxValues || depth > MAX_DEPTH || total.contexts > MAX_CONTEXTS) {
      throw unsupported("The document is too large, too deep or has too many contexts to canonicalise.");
    }
    if (typeof value !== "object" || value === null) return;
    for (const [key, member] of Object.entries(value)) {
      visit(member, depth + 1);
      if (key !== "@context") continue;
      total.contexts += toArray(member).length;
      total.contextLength += (JSON.stringify(member) ?? "").length;
      total.contextWeight += weightOf(member);
    }
  }
  visit(document, 0);
  const { values, contexts, contextLength, contextWeight } = total;
  if (contexts > MAX_CONTEXTS || contextLength > MAX_CONTEXT_LENGTH || values * contextWeight > MAX_GROWTH) {
    throw unsupported("The document's contexts are too many or too long to canonicalise it.");
  }
}

/**
 * About how many characters an expanded value takes as N-Quads. Each statement repeats its subject, its property and
 * the name of its graph, whose lengths are `repeated` and `graph`.
 */
function statementsLength(value: Json, repeated: number, graph: number): number {
  if (Array.isArray(value))
    return value.reduce((sum: number, item) => sum + statementsLength(item, repeated, graph), 0);
  if (typeof value !== "object" || value === null) return repeated + graph + String(value).length;
  const { "@id": id = "", ...members } = value as JsonObject;
  const subject = String(id).length;
  let length = repeated + graph + subject;
  for (const [key, member] of Object.entries(members)) {
    length += statementsLength(member, subject + key.length, key === "@graph" ? graph + subject : graph);
  }
  return length;
}

/** Refuses an expanded document whose statements would be too long to write out and hash. */
export function checkStatementsLength(expanded: readonly JsonObject[]): void {
  if (statementsLength(expanded as Json, 0, 0) > MAX_STATEMENTS_LENGTH) {
    throw unsupported("The document's statements are too long to canonicalise.");
  }
}
