// A value as a typed tree, in which the user's own terms stand out.
import type { OutlineNode, OutlineValue } from "../protocol.js";
import { el, shorten, withTitle } from "./dom.js";

type Term = OutlineNode["types"][number];

const LONGEST_TEXT = 600;
const MOST_VALUES = 50;

function kindOf({ iri, known }: Term, ownTerms: ReadonlySet<string>): "own" | "bundled" | "unknown" {
  if (!known) return "unknown";
  return ownTerms.has(iri ?? "") ? "own" : "bundled";
}

function renderJson(json: unknown): HTMLElement {
  const text = typeof json === "string" ? json : JSON.stringify(json);
  const shown = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  if (typeof json !== "string") return el(typeof json === "object" ? "span.json" : "span.scalar", shown);
  if (!/^https?:\/\/\S+$/.test(json)) return el("span.text", shown);
  return withTitle(el("span.iri", shorten(shown).replace("https://www.w3.org/ns/activitystreams#", "as:")), shown);
}

function renderValue(value: OutlineValue, ownTerms: ReadonlySet<string>): HTMLElement {
  if ("node" in value) return renderTree(value.node, ownTerms);
  return el("div", renderJson(value.json), value.unread && el("span.note.warning", "kept, but not of this type"));
}

export function renderTree(node: OutlineNode, ownTerms: ReadonlySet<string>): HTMLElement {
  const chips = node.types.map((type) => withTitle(el(`span.chip.${kindOf(type, ownTerms)}`, type.name), type.iri));
  const properties = node.properties.map((property) => {
    const { name, iri, values } = property;
    const kind = kindOf(property, ownTerms);
    const shown = values.slice(0, MOST_VALUES).map((value) => renderValue(value, ownTerms));
    const rest = values.length > MOST_VALUES && el("div.empty", `and ${values.length - MOST_VALUES} more`);
    const holdsNodes = values.some((value) => "node" in value);
    const selector = `div.property.${kind}${holdsNodes ? ".nested" : ""}`;
    return el(selector, withTitle(el("dt", name), iri), el("dd", ...shown, rest));
  });
  const implied = node.implied !== undefined && el("span.note.plain", `read as ${node.implied}`);
  return el(
    "div.node",
    el("div.heading", ...chips, implied, node.id !== undefined && renderJson(node.id)),
    el("dl", ...properties),
  );
}
