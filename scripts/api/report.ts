import type { Node } from "ts-morph";
import { isGenerated, print, type Surface } from "./surface.js";

function section(heading: string, language: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [`### ${heading}`, `\`\`\`${language}\n${items.join("\n")}\n\`\`\``];
}

function declarationOf([name, nodes]: [string, readonly Node[]]): string {
  const text = nodes.map(print).join("\n");
  return text.match(/[\w$]+/g)?.includes(name) ? text : `// Exported as ${name}\n${text}`;
}

/** One entry point's part of the report. Generated types are only named, since generated/ is committed. */
export function reportOf(specifier: string, { exported, reached }: Surface): string {
  const generated = [...exported].filter(([, nodes]) => nodes.every(isGenerated)).map(([name]) => name);
  const written = [...exported].filter(([name]) => !generated.includes(name));
  return [
    `## \`${specifier}\``,
    ...section("Exports", "ts", written.map(declarationOf)),
    ...section("Generated exports", "text", generated.join(", ").match(/\S.{0,118}(?= |$)/g) ?? []),
    ...section("Mentioned by the exports, but not exported", "ts", reached.map(print).sort()),
  ].join("\n\n");
}
