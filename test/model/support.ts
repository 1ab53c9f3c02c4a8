import { parse, serialize } from "fedloom";

export const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";
export const AS = `${AS_CONTEXT}#`;
export const XSD = "http://www.w3.org/2001/XMLSchema#";
export const [A, B, C] = ["https://one.example/a", "https://one.example/b", "https://two.example/c"];

/** A document under Activity Streams and some more contexts. */
export function document(members: object, ...contexts: unknown[]) {
  return { "@context": contexts.length > 0 ? [AS_CONTEXT, ...contexts] : AS_CONTEXT, ...members };
}

export function read(members: object, ...contexts: unknown[]) {
  return parse(JSON.stringify(document(members, ...contexts)));
}

/** What is written after a parse, an edit by spread and a structured clone. */
export function rewritten(json: object) {
  return JSON.parse(JSON.stringify(serialize(structuredClone({ ...parse(json) }))));
}

export function codeOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error.code ?? error;
  }
  return "no error";
}
