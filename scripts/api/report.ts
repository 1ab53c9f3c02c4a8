import type { Node } from "ts-morph";
import { isGenerated, print, type Surface } from "./surface.js";

function section(heading: string, language: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [`### ${heading}`, `\`\`\`${language}\n${items.join("\n")}\n\`\`\``];
}

function declarationOf([name, nodes]: [string, readonly Node[]]): string {
  const text = nodes.map(print).join("\n");
  return text.match(/[\w$]+/g)?.includes(name) ? text : `// Exported as ${name}\n${text}`;
}

/**
 * Names, many to a line. The lines of the earlier report stay as they were, and new names get new lines, so that a diff
 * of the report removes a line only where a name has gone.
 */
function linesOf(names: readonly string[], earlier: string): string[] {
  const unlisted = new Set(names);
  const earlierLines = /### Generated exports\n\n```text\n([^`]*)\n```/.exec(earlier)?.[1]?.split("\n") ?? [];
  const kept = earlierLines.filter((line) => {
    const listed = line.match(/[^, ]+/g) ?? [];
    return listed.every((name) => unlisted.has(name)) && listed.every((name) => unlisted.delete(name));
  });
  return [...kept, ...([...unlisted].join(", ").match(/\S.{0,118}(?= |$)/g) ?? [])];
}

/** One entry point's part of the report. Generated types are only named, since generated/ is committed. */
export function reportOf(specifier: string, { exported, reached }: Surface, earlierReport: string): string {
  const heading = `## \`${specifier}\``;
  const earlier = earlierReport.split(/^(?=## )/m).find((part) => part.startsWith(`${heading}\n`)) ?? "";
  const generated = [...exported].filter(([, nodes]) => nodes.every(isGenerated)).map(([name]) => name);
  const written = [...exported].filter(([name]) => !generated.includes(name));
  return [
    heading,
    ...section("Exports", "ts", written.map(declarationOf)),
    ...section("Generated exports", "text", linesOf(generated, earlier)),
    ...section("Mentioned by the exports, but not exported", "ts", reached.map(print).sort()),
  ].join("\n\n");
}
