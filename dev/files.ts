import { readFileSync } from "node:fs";
import { decodeText } from "../runtime/model/text.js";

/** A file's text in any Unicode encoding, or nothing if it cannot be read. Whoever uses the file says what is wrong. */
export function textOrNothing(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch {
    return "";
  }
}
