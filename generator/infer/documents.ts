// Cuts the text of a file into JSON documents, and holds only one of them at a time.
import { JSONParser } from "@streamparser/json";
import { FedloomError } from "../../runtime/model/errors.js";
import { DEFAULT_LIMITS, exceeded } from "../../runtime/model/limits.js";
import { decodeJson } from "../../runtime/model/text.js";
import { isObject, type Members, toArray } from "../../runtime/model/value.js";
import type { TextFile } from "./files.js";

/** One document of a file, or the reason why one of its lines holds none. */
export type Found = ({ readonly json: unknown } | { readonly error: FedloomError }) & { readonly line?: number };

/** A document, or an item of an array or of a collection, with the part of that collection that has been read. */
interface Piece {
  readonly json: unknown;
  readonly collection?: Members;
}

/** A document, the items of an array of documents, and the items of a collection such as an outbox. */
const PIECES: readonly string[] = ["$", "$.*", "$.orderedItems.*", "$.items.*"];

/** A document under the context that surrounds it, so that it can be read alone. */
export function within(context: unknown, json: Members): Members {
  if (context === undefined) return json;
  const own = json["@context"] === null ? [null] : toArray(json["@context"]);
  return { ...json, "@context": [...toArray(context), ...own] };
}

/**
 * Whether a file is JSON Lines: because its name says so and its start agrees, or because one line is a whole object
 * and the next starts another.
 */
function isJsonLines(name: string, start: string): boolean {
  if (/\.(?:jsonl|ndjson)$/i.test(name) && start.includes("\n") && !start.startsWith("[")) return true;
  const lines = start.split("\n").flatMap((line) => line.trimEnd() || []);
  return lines.some((line, index) => line.startsWith("{") && line.endsWith("}") && lines[index + 1]?.startsWith("{"));
}

/** The lines of a text. One beyond the size limit is cut just past it, so that it cannot fill the memory. */
async function* linesOf(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let unfinished = "";
  for await (const chunk of chunks) {
    const [first = "", ...others] = chunk.split("\n");
    if (unfinished.length <= DEFAULT_LIMITS.bytes) unfinished += first;
    for (const next of others) {
      yield unfinished;
      unfinished = next;
    }
  }
  yield unfinished;
}

async function* documentsByLine(chunks: AsyncIterable<string>): AsyncGenerator<Found> {
  let line = 0;
  for await (const text of linesOf(chunks)) {
    line++;
    if (text.trim() === "") continue;
    try {
      if (text.length > DEFAULT_LIMITS.bytes) throw exceeded(DEFAULT_LIMITS, "bytes");
      yield { json: decodeJson(text), line };
    } catch (error) {
      if (!(error instanceof FedloomError)) throw error;
      yield { error, line };
    }
  }
}

/** Parses JSON as it arrives. Each item is taken out of its list once it is whole, so the list never grows. */
async function* piecesOf(chunks: AsyncIterable<string>): AsyncGenerator<Piece> {
  const pieces: Piece[] = [];
  let failure: Error | undefined;
  let lengthOfPiece = 0;
  const parser = new JSONParser({ paths: [...PIECES], separator: "" });
  parser.onError = (error: Error): void => {
    failure ??= error;
  };
  parser.onValue = ({ value: json, parent, stack }): void => {
    const collection = stack[1]?.value;
    if (stack.length === 0 && !Array.isArray(json)) pieces.push({ json });
    if (!Array.isArray(parent)) return;
    parent.pop();
    pieces.push(isObject(collection) ? { json, collection } : { json });
  };
  for await (const chunk of chunks) {
    parser.write(chunk);
    lengthOfPiece = pieces.length > 0 ? 0 : lengthOfPiece + chunk.length;
    yield* pieces.splice(0);
    if (failure !== undefined) break;
    if (lengthOfPiece > DEFAULT_LIMITS.bytes) throw exceeded(DEFAULT_LIMITS, "bytes");
  }
  if (failure === undefined) parser.end();
  yield* pieces;
  if (failure !== undefined) throw new FedloomError("invalid-json", "It is not valid JSON.", { cause: failure });
}

/** Reads a file a second time, for a collection whose `@context` stands after its items. */
async function contextAtEndOf(file: TextFile): Promise<unknown> {
  try {
    for await (const { json, collection } of piecesOf(file.read())) {
      if (collection === undefined) return isObject(json) ? json["@context"] : undefined;
    }
  } catch {
    // The first reading meets the same fault, and reports it.
  }
  return undefined;
}

async function* documentsInStream(file: TextFile, chunks: AsyncIterable<string>): AsyncGenerator<Found> {
  let contextAtEnd: Promise<unknown> | undefined;
  for await (const { json, collection } of piecesOf(chunks)) {
    if (collection === undefined) yield { json };
    else if (isObject(json)) {
      const isMissing = collection["@context"] === undefined && file.rereadable;
      if (isMissing) contextAtEnd ??= contextAtEndOf(file);
      yield { json: within(isMissing ? await contextAtEnd : collection["@context"], json) };
    }
  }
}

/**
 * Each document of a file: a lone one, several in a row, the lines of JSON Lines, and the items of an array or a
 * collection. A fault after which nothing more can be read is thrown.
 */
export async function* documentsIn(file: TextFile): AsyncGenerator<Found> {
  const rest = file.read()[Symbol.asyncIterator]();
  try {
    const first = await rest.next();
    const start: string = first.done ? "" : first.value;
    async function* chunks(): AsyncGenerator<string> {
      yield start;
      yield* { [Symbol.asyncIterator]: () => rest };
    }
    yield* isJsonLines(file.name, start) ? documentsByLine(chunks()) : documentsInStream(file, chunks());
  } finally {
    await rest.return?.();
  }
}
