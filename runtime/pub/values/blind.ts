import { AS } from "../../model/term.js";
import { isObject, type Json, type JsonObject, toArray } from "../../model/value.js";

const SPELLINGS: readonly string[] = ["bto", "bcc"].flatMap((name) => [name, `as:${name}`, AS + name]);

/** The names that stand for `bto` and `bcc` under a context. */
function namesUnder(context: Json | undefined, outer: readonly string[]): readonly string[] {
  const aliases = toArray(context).flatMap((entry) =>
    Object.entries(isObject(entry) ? entry : {}).flatMap(([name, definition]) => {
      const iri = isObject(definition) ? definition["@id"] : definition;
      if (iri === AS) return [`${name}:bto`, `${name}:bcc`];
      return typeof iri === "string" && outer.includes(iri) ? [name] : [];
    }),
  );
  return aliases.length === 0 ? outer : [...outer, ...aliases];
}

function strip(json: Json, outer: readonly string[]): Json {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) {
    const items = json.map((item) => strip(item, outer));
    return items.some((item, index) => item !== json[index]) ? items : json;
  }
  const object = json as JsonObject;
  const names = namesUnder(object["@context"], outer);
  const members = Object.entries(object);
  const kept = members
    .filter(([key]) => !names.includes(key))
    .map(([key, member]) => [key, key === "@context" ? member : strip(member, names)] as const);
  const isSame = kept.length === members.length && kept.every(([key, member]) => member === object[key]);
  return isSame ? json : Object.fromEntries(kept);
}

/** JSON without `bto` and `bcc`, at any depth and inside unknown members too; the same object if it had none. */
export function withoutBlind(json: JsonObject): JsonObject {
  return strip(json, SPELLINGS) as JsonObject;
}
