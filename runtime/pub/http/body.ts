import { BodyBuffer } from "../../client/body.js";

import type { Registry } from "../../model/registry.js";
import { decodeJson } from "../../model/text.js";
import { isObject, type JsonObject } from "../../model/value.js";
import { Refusal, refusingBadInput } from "../refusal.js";
import type { Posted } from "./delegate.js";

/** Stops at the limit, and reads nothing of a body that says that it is longer. */
async function bytesOf(request: Request, limit: number): Promise<Uint8Array> {
  const buffer = new BodyBuffer(limit);
  if (Number(request.headers.get("content-length")) > limit) await request.body?.cancel();
  else if (await buffer.drain(request.body)) return buffer.bytes();
  throw new Refusal(413, "body-too-large", `The body is longer than ${limit} bytes.`);
}

export function readBody(
  request: Request,
  registry: Registry,
  limit: number,
): Promise<Pick<Posted, "body" | "json" | "value">> {
  return refusingBadInput(async () => {
    const body = await bytesOf(request, limit);
    const json = decodeJson(body);
    if (!isObject(json)) throw new Refusal(400, "not-an-object", "The body is not a JSON object.");
    return { body, json: json as JsonObject, value: await registry.parseAsync(json as JsonObject) };
  });
}
