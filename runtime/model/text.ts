import { FedloomError } from "./errors.js";
import { findSyntaxError } from "./json-syntax.js";
import type { Json } from "./value.js";

let utf8: TextDecoder | undefined;

/** Without a byte-order mark, UTF-16 shows in the zero byte of a first character that is ASCII. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

/** Decoders do not say where they failed, so look for the longest prefix that decodes. */
function firstBadByte(bytes: Uint8Array, encoding: string): number {
  let [good, bad] = [0, bytes.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    try {
      new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(0, middle), { stream: true });
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return good;
}

/** The text of UTF-8 or UTF-16 bytes, without a byte-order mark. Throws `invalid-encoding`. */
export function decodeText(input: string | Uint8Array): string {
  if (typeof input === "string") return input.charCodeAt(0) === 0xfeff ? input.slice(1) : input;
  const encoding = encodingOf(input);
  utf8 ??= new TextDecoder("utf-8", { fatal: true });
  const decoder = encoding === "utf-8" ? utf8 : new TextDecoder(encoding, { fatal: true });
  try {
    return decoder.decode(input);
  } catch (cause) {
    const message = `The input is not valid ${encoding.toUpperCase()} at byte ${firstBadByte(input, encoding)}.`;
    throw new FedloomError("invalid-encoding", message, { cause });
  }
}

/** Text that is no JSON. */
export class JsonSyntaxError extends FedloomError<"invalid-json"> {
  readonly line: number;
  readonly column: number;

  constructor(text: string, cause: unknown) {
    const offset = findSyntaxError(text);
    const lines = text.slice(0, offset).split("\n");
    const column = (lines.at(-1)?.length ?? 0) + 1;
    const found = offset < text.length ? JSON.stringify(text[offset]) : "end";
    super("invalid-json", `Invalid JSON: unexpected ${found} at line ${lines.length}, column ${column}.`, { cause });
    this.line = lines.length;
    this.column = column;
  }
}

/** `JSON.parse` on text or bytes. Throws `invalid-encoding` or `invalid-json`, with the position. */
export function decodeJson(input: string | Uint8Array): Json {
  const text = decodeText(input);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new JsonSyntaxError(text, cause);
  }
}
