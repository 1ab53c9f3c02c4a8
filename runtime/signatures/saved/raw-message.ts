import { FedloomError } from "../../model/errors.js";
import { concat, concatAll, utf8 } from "../bytes.js";
import { quote } from "../failure.js";
import { wireBytes } from "../http/claim.js";
import type { HttpMessage } from "../http/message.js";

/** An HTTP/1.1 message as it is saved to a file. Its headers keep their spelling and their order. */
export type RawMessage = HttpMessage & {
  readonly startLine: string;
  readonly headers: Readonly<Record<string, string[]>>;
  readonly body: Uint8Array;
};

const REQUEST_LINE: RegExp = /^([A-Z]+) (\/\S*|https?:\/\/\S+)(?: HTTP\/[\d.]+)?$/;
const STATUS_LINE: RegExp = /^HTTP\/[\d.]+ (\d{3})/;
const HEADER_LINE: RegExp = /^([\w!#$%&'*+.^`|~-]+):(.*)$/;
const LINE_FEED = 0x0a;

function invalidMessage(reason: string): FedloomError {
  return new FedloomError("invalid-http-message", `The HTTP message cannot be read: ${reason}.`);
}

/** The line at an offset, one character a byte, and the offset of the next line. */
function lineAt(bytes: Uint8Array, offset: number): [line: string, next: number] {
  const feed = bytes.indexOf(LINE_FEED, offset);
  const end = feed < 0 ? bytes.length : feed;
  const line = Array.from(bytes.subarray(offset, end), (byte) => String.fromCharCode(byte)).join("");
  return [line.replace(/\r$/, ""), end + 1];
}

function isBlank(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte <= 0x20);
}

function readHeaders(bytes: Uint8Array, start: number): [headers: Map<string, string[]>, bodyStart: number] {
  const headers = new Map<string, string[]>();
  let values: string[] = [];
  let [line, offset] = lineAt(bytes, start);
  for (; line.trim() !== ""; [line, offset] = lineAt(bytes, offset)) {
    if (/^[ \t]/.test(line) && values.length > 0) {
      values.push(`${values.pop()} ${line.trim()}`);
      continue;
    }
    const [, name, value = ""] = HEADER_LINE.exec(line) ?? [];
    if (name === undefined) throw invalidMessage(`${quote(line)} is not a header; an empty line must precede the body`);
    values = headers.get(name) ?? [];
    values.push(value.trim());
    headers.set(name, values);
  }
  return [headers, offset];
}

function joinChunks(bytes: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (let offset = 0; ; ) {
    const [line, start] = lineAt(bytes, offset);
    const size = /^[\da-f]/i.test(line) ? Number.parseInt(line, 16) : Number.NaN;
    if (size === 0) return concatAll(chunks);
    if (!(start + size <= bytes.length)) throw invalidMessage("its chunked body is damaged");
    chunks.push(bytes.subarray(start, start + size));
    [, offset] = lineAt(bytes, start + size);
  }
}

/** Finds the body. An editor adds a final line break, and `Content-Length` tells whether that belongs to it. */
function readBody(rest: Uint8Array, headers: Map<string, string[]>): Uint8Array {
  const header = (wanted: string): string | undefined =>
    [...headers].find(([name]) => name.toLowerCase() === wanted)?.[1][0];
  // Some tools save a chunked message with its body already joined.
  if (header("transfer-encoding") === "chunked" && /^[\da-f]+(?:;|$)/i.test(lineAt(rest, 0)[0]))
    return joinChunks(rest);
  const length = Number(header("content-length") ?? 0);
  return isBlank(rest.subarray(length)) ? rest.subarray(0, length) : rest;
}

function readStartLine(line: string): { method: string; url: string } | { status: number } {
  const [, method, url] = REQUEST_LINE.exec(line) ?? [];
  if (method !== undefined && url !== undefined) return { method, url };
  const [, status] = STATUS_LINE.exec(line) ?? [];
  if (status !== undefined) return { status: Number(status) };
  // The line is not quoted, since a private key may have been given in the file's place.
  const message = 'The file is neither JSON nor an HTTP message, which starts like "POST /inbox HTTP/1.1".';
  throw new FedloomError("invalid-http-message", message);
}

/** Reads a request or a response, with LF or CRLF line endings. The body's bytes are not touched. */
export function readRawMessage(bytes: Uint8Array): RawMessage {
  const firstLetter = bytes.findIndex((byte) => byte > 0x20 && byte < 0x7f);
  const [line, offset] = lineAt(bytes, firstLetter);
  const startLine = line.trimEnd();
  const subject = readStartLine(startLine);
  const [headers, bodyStart] = readHeaders(bytes, offset);
  const body = readBody(bytes.subarray(bodyStart), headers);
  return { ...subject, startLine, headers: Object.fromEntries(headers), body };
}

/** Writes a message with new headers in place of any of those names, and in place of an earlier signature. */
export function writeRawMessage({ startLine, headers, body }: RawMessage, changes: Record<string, string>): Uint8Array {
  const added = body.length === 0 ? changes : { ...changes, "content-length": String(body.length) };
  const replaced = [...Object.keys(added), "signature-input", "transfer-encoding"];
  const lines = [
    ...Object.entries(headers)
      .filter(([name]) => !replaced.includes(name.toLowerCase()))
      .flatMap(([name, values]) => values.map((value) => `${name}: ${value}`)),
    ...Object.entries(added).map(
      ([name, value]) => `${name.replace(/\b[a-z]/g, (first) => first.toUpperCase())}: ${value}`,
    ),
  ];
  return concat(wireBytes([startLine, ...lines].join("\r\n")), utf8("\r\n\r\n"), body);
}
