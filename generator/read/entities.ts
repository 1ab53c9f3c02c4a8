import { Unreadable } from "./problem.js";
import type { Document } from "./source.js";

const DECLARATION: RegExp = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))/g;
const REFERENCE: RegExp = /&([^\s&;]+);/g;
const PREDEFINED: readonly [string, string][] = Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" });

/** Entities abbreviate namespaces, so these bounds are far from any real ontology. */
const LONGEST_ENTITY = 4096;
const GREATEST_GROWTH = 20;

function character(reference: string): string | undefined {
  const codePoint = /^#(?:x[\da-f]+|\d+)$/i.test(reference) ? Number(`0${reference.slice(1)}`) : Number.NaN;
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}

/** The text of each entity that a DOCTYPE declares. External entities and runaway expansion are refused. */
export function entitiesOf(doctype: string, { file, text }: Document): Map<string, string> {
  function refuse(message: string): never {
    throw new Unreadable({ code: "unsafe-entity", file, message, suggestion: "Write its text in its place." });
  }
  const entities = new Map(PREDEFINED);
  for (const [, name = "", double, single, external] of doctype.matchAll(DECLARATION)) {
    if (external) refuse(`The entity &${name}; names another file, which is never opened.`);
    let length = 0;
    const value = (double ?? single ?? "").replace(REFERENCE, (written, inner: string) => {
      const expansion = entities.get(inner) ?? character(inner) ?? written;
      length += expansion.length;
      if (length > LONGEST_ENTITY) refuse(`The entity &${name}; expands to over ${LONGEST_ENTITY} characters.`);
      return expansion;
    });
    if (!entities.has(name)) entities.set(name, value);
  }
  let growth = 0;
  for (const [, name = ""] of text.matchAll(REFERENCE)) {
    growth += entities.get(name)?.length ?? 0;
    if (growth > GREATEST_GROWTH * text.length) {
      refuse(`The entity &${name}; makes the file over ${GREATEST_GROWTH} times its size.`);
    }
  }
  return entities;
}
