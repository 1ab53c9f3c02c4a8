import { printable } from "../model/printable.js";
import type { Problem } from "../model/validate/problem.js";
import type { Outline, OutlineNode, OutlineValue } from "./outline.js";

function heading({ id, types, implied }: OutlineNode): string {
  const names = types.map(({ name, known }) => (known ? name : `${name} (unknown type)`)).join(", ");
  const label = implied === undefined ? names || "(no type)" : `${names} (read as ${implied})`.trim();
  return id === undefined ? label : `${label} <${id}>`;
}

function valueLines(label: string, value: OutlineValue): string[] {
  if ("json" in value) return [`${label}${JSON.stringify(value.json)}${value.unread ? " (kept, not read)" : ""}`];
  const children = value.node.properties.map(({ name, known, values }) => {
    const title = `${name}${known ? "" : " (unknown)"}:`;
    if (values.length === 1) return valueLines(`${title} `, values[0] as OutlineValue);
    return values.length === 0 ? [`${title} []`] : [title, ...branches(values.map((each) => valueLines("", each)))];
  });
  return [label + heading(value.node), ...branches(children)];
}

function branches(children: readonly string[][]): string[] {
  return children.flatMap((lines, index) => {
    const [first, rest] = index === children.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    return lines.map((line, number) => (number === 0 ? first : rest) + line);
  });
}

export function renderOutline({ root, vocabularies, unknownTerms, unknownContexts }: Outline): string {
  const section = (title: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [`${title}:`, ...items.map((item) => `  ${item}`)];
  const terms = unknownTerms.map(
    ({ name, iri }) => `${name} ${!iri || iri.startsWith("_:") ? "(undeclared)" : `<${iri}>`}`,
  );
  const lines = [
    ...valueLines("", { node: root }),
    "",
    `Vocabularies: ${vocabularies.join(", ") || "none"}`,
    ...section("Unknown terms", terms),
    ...section("Unknown contexts", unknownContexts),
  ];
  return lines.map(printable).join("\n");
}

export function renderProblem(file: string, { severity, code, path, message }: Problem): string {
  return printable(`${file}: ${severity} at ${path}: ${message} [${code}]`);
}
