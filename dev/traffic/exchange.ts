import { isObject, type Members, toArray } from "../../runtime/model/value.js";
import type { Exchange, ExchangeSummary, Message } from "../protocol.js";

/** Twice the longest body that a server takes by default. */
const MOST_BYTES_KEPT: number = 2 * 2 ** 20;
const LONGEST_TYPE_NAME = 40;

/** The `User-Agent` by which the application tells the peer's requests from anybody else's. */
export const PEER_AGENT = "fedloom-dev-peer";

export function messageFrom(headers: Iterable<[string, string]>, body: Uint8Array = new Uint8Array()): Message {
  const shown = [...headers].map(([name, value]): [string, string] => [name, value.replace(/^(bearer) .*/i, "$1 …")]);
  return { headers: shown, body: new TextDecoder().decode(body.subarray(0, MOST_BYTES_KEPT)) };
}

/** The object that a text holds, if it is JSON and holds one. */
export function objectIn(text: string): Members | undefined {
  try {
    const json: unknown = JSON.parse(text);
    return isObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** A type is written after the fallbacks that it has, so the last name is the most specific. */
function typeNameOf(node: unknown): string[] {
  const names = isObject(node) ? [...toArray(node.type), ...toArray(node["@type"])] : [];
  const name = names.findLast((each) => typeof each === "string");
  return name === undefined ? [] : [name.replace(/^.*[#/:](?=.)/s, "").slice(0, LONGEST_TYPE_NAME)];
}

/** The record of a request that has just been made. */
export function beginExchange(
  route: Pick<ExchangeSummary, "from" | "to" | "method" | "url">,
  request: Message,
): Exchange {
  const json = objectIn(request.body);
  const types = [json, toArray(json?.object)[0]].flatMap(typeNameOf);
  const activity = typeof json?.id === "string" ? json.id : undefined;
  return { kind: "exchange", id: crypto.randomUUID(), time: Date.now(), ...route, types, activity, steps: [], request };
}

/** The same record once the request has been answered. */
export function endExchange(exchange: Exchange, status: number, response: Message): Exchange {
  return { ...exchange, status, response, milliseconds: Date.now() - exchange.time };
}
