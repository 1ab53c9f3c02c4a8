import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const FENCE = /^( *)```(\w*)(.*)\n([\s\S]*?)^\1```$/gm;

/** The Markdown pages of the checkout in `root`, by their paths from there. */
export function pagesIn(root: string) {
  return [".", "docs"]
    .flatMap((folder) => readdirSync(join(root, folder)).map((file) => join(folder, file)))
    .filter((page) => page.endsWith(".md") && page !== "API.md")
    .map((page) => ({ page, text: readFileSync(join(root, page), "utf8") }));
}

/** The fenced blocks of a page. `label` is what follows the language on a block's first line. */
export function blocksOf(text: string) {
  return [...text.matchAll(FENCE)].map(({ 2: language, 3: label, 4: code, index }) => ({
    language,
    label: label.trim(),
    code,
    line: text.slice(0, index).split("\n").length,
  }));
}

/**
 * Each TypeScript sample as a file beside a folder `garden`, named like `docs-actor.md.6`. Blank lines in front make
 * its line numbers those of the page.
 */
export function samplesIn(root: string) {
  return pagesIn(root).flatMap(({ page, text }) =>
    blocksOf(text)
      .filter(({ language }) => language === "ts" || language === "typescript")
      .map(({ code, label, line }) => ({
        name: `${page.replace("/", "-")}.${line}`,
        label,
        code: "\n".repeat(line) + code.replaceAll(/"\.[\w./]*\/garden\//g, '"./garden/'),
      })),
  );
}
