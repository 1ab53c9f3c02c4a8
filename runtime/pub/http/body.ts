import type { Registry } from "../../model/registry.js";
import { decodeJson } from "../../model/text.js";
import { isObject, type JsonObject } from "../../model/value.js";
import { concatAll } from "../../signatures/bytes.js";
import { parseLimitsOf, type ResolvedLimits } from "../limits.js";
import { Refusal, refusingBadInput } from "../refusal.js";
import type { BodyShare } from "./bodies-in-flight.js";
import type { Posted } from "./delegate.js";
import { checkValueCount } from "./value-count.js";

/** Where a body comes from. */
export interface BodySource {
  /** What `Content-Length` says, or `NaN`. */
  readonly declaredLength: number;
  /** Gives the whole body. It tells `onChunk` the length of each piece, and stops reading if that throws. */
  read(onChunk: (length: number) => void): Promise<Uint8Array>;
}

export function bodySourceOf(request: Request): BodySource {
  const declaredLength = Number(request.headers.get("content-length"));
  async function read(onChunk: (length: number) => void): Promise<Uint8Array> {
    const reader = request.body?.getReader();
    const chunks: Uint8Array[] = [];
    try {
      for (;;) {
        const chunk = (await reader?.read())?.value;
        if (chunk === undefined) return concatAll(chunks);
        onChunk(chunk.length);
        chunks.push(chunk);
      }
    } catch (error) {
      if (error instanceof Refusal) await reader?.cancel();
      throw error;
    }
  }
  return { declaredLength, read };
}

/** Reads a body up to the limit. Nothing is read of one that says that it is longer. */
function bytesOf(source: BodySource, limit: number, share: BodyShare): Promise<Uint8Array> {
  const checkLength = (length: number): void => {
    if (length > limit) throw new Refusal(413, "body-too-large", `The body is longer than ${limit} bytes.`);
  };
  let total = 0;
  checkLength(source.declaredLength);
  return source.read((length) => {
    total += length;
    checkLength(total);
    share.grow(length);
  });
}

export function readBody(
  source: BodySource,
  registry: Registry,
  limits: ResolvedLimits,
  share: BodyShare,
): Promise<Pick<Posted, "body" | "json" | "value">> {
  return refusingBadInput(async () => {
    const body = await bytesOf(source, limits.bodyBytes, share);
    checkValueCount(body, limits.bodyValues);
    const json = decodeJson(body);
    if (!isObject(json)) throw new Refusal(400, "not-an-object", "The body is not a JSON object.");
    const value = await registry.parseAsync(json as JsonObject, { limits: parseLimitsOf(limits) });
    return { body, json: json as JsonObject, value };
  });
}
