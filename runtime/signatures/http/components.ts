import { type Item, isInnerList, serializeDictionary, serializeInnerList, serializeItem } from "structured-headers";
import { malformed, quote, unsupported } from "../failure.js";
import { dictionaryOf } from "./fields.js";
import { headerOf, type RequestTarget, type SignableMessage, targetOf } from "./message.js";

const DERIVED: ReadonlyMap<string, (target: RequestTarget) => string> = /*@__PURE__*/ new Map<
  string,
  (target: RequestTarget) => string
>([
  ["@method", ({ method }) => method],
  ["@target-uri", ({ scheme, authority, path, query }) => `${scheme}://${authority}${path}${query}`],
  ["@authority", ({ authority }) => authority],
  ["@scheme", ({ scheme }) => scheme],
  ["@request-target", ({ path, query }) => path + query],
  ["@path", ({ path }) => path],
  ["@query", ({ query }) => query || "?"],
]);

function formEncode(text: string): string {
  return new URLSearchParams({ _: text }).toString().slice(2).replaceAll("+", "%20");
}

function queryParameter({ query }: RequestTarget, name: unknown): string {
  const [match, ...others] = [...new URLSearchParams(query)].filter(([key]) => formEncode(key) === name);
  if (match !== undefined && others.length === 0) return formEncode(match[1]);
  throw malformed(`The signature covers the query parameter ${quote(name)}, which must occur exactly once.`);
}

function dictionaryMember(signable: SignableMessage, name: string, key: unknown): string {
  const member = dictionaryOf(signable, name).get(String(key));
  if (member === undefined) throw malformed(`The signature covers ${quote(key)} of ${quote(name)}, which is absent.`);
  return isInnerList(member) ? serializeInnerList(member) : serializeItem(member);
}

/** A component's identifier. A name that has a value is a header's or a derived one, and needs no escaping. */
export function componentLabel(item: Item): string {
  return item[1].size === 0 ? `"${item[0]}"` : serializeItem(item);
}

/** The value of one covered component (RFC 9421, section 2). */
export function componentValue(signable: SignableMessage, [name, parameters]: Item): string {
  if (typeof name !== "string" || name !== name.toLowerCase()) {
    throw malformed("A covered component's name must be a string in lower case.");
  }
  const options = parameters.size === 0 ? "" : [...parameters.keys()].join(";");
  if (name.startsWith("@")) {
    const derive = DERIVED.get(name);
    if (derive !== undefined && options === "") return derive(targetOf(signable, name));
    if (name === "@query-param" && options === "name")
      return queryParameter(targetOf(signable, name), parameters.get("name"));
    if (name === "@status" && options === "" && signable.status !== undefined) return String(signable.status);
  } else {
    const value = headerOf(signable, name);
    if (options === "") return value;
    if (options === "key") return dictionaryMember(signable, name, parameters.get("key"));
    if (options === "sf") return serializeDictionary(dictionaryOf(signable, name));
  }
  throw unsupported(`The component ${quote(options === "" ? name : `${name};${options}`)} is not supported here.`);
}
