// Tells what a name or a value in a payload looks like.
import type { Members } from "../../runtime/model/value.js";
import type { ValueKind } from "./tally.js";

const LONGEST_NAME = 100;
const LONGEST_IRI = 300;
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;

/** Whether Turtle can hold this IRI as it is. */
export function isWritableIri(text: string): boolean {
  return text.length <= LONGEST_IRI && /^[a-z][a-z\d+.-]*:[^\s\p{C}<>"{}|^`\\]+$/iu.test(text);
}

/** Whether a key is a word, perhaps with a prefix. Any other key is more likely someone's data than a term. */
export function isWord(key: string): boolean {
  const isPlain = /^(?:[a-z][\w-]*:)?[\p{L}_][\p{L}\p{M}\p{N}_.-]*$/iu.test(key);
  return isPlain && key.length <= LONGEST_NAME && key !== "__proto__";
}

export function kindOfScalar(value: unknown): ValueKind {
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "decimal";
  const text = String(value);
  if (DATE_TIME.test(text) && !Number.isNaN(Date.parse(text))) return "dateTime";
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return "date";
  return /^https?:\/\/\S+$/.test(text) ? "url" : "string";
}

/** Whether an object has the form of `contentMap`: text by language tag. */
export function looksLikeTranslations(json: Members): boolean {
  const isTranslation = ([tag, text]: [string, unknown]): boolean =>
    typeof text === "string" && /^[a-z]{2,3}(?:-[a-z\d]{2,8})*$/i.test(tag);
  return Object.entries(json).every(isTranslation);
}
