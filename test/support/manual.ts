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

/** The pages that a test follows step by step, in a project of their own. */
const FOLLOWED_PAGES = ["README.md", "docs/tutorial.md", "docs/recipes.md"];

/** A first line that names the block's file, such as `// app.ts`. */
const FILE_COMMENT = /^(?:\/\/|#|<!--) ([\w./-]+\.\w+)(?: -->)?\n/;

/** The fenced blocks of a page. One that the reader saves has its `file`, named in a comment or after the language. */
export function blocksOf(text: string) {
  return [...text.matchAll(FENCE)].map(({ 2: language, 3: label, 4: code, index }) => ({
    language,
    file: label.trim() || FILE_COMMENT.exec(code)?.[1],
    code,
    line: text.slice(0, index).split("\n").length,
  }));
}

/**
 * Each TypeScript sample as a file beside a folder `garden`, named like `docs-actor.md.6`. Blank lines in front make
 * its line numbers those of the page. The files of a page that a test follows are compiled there instead.
 */
export function samplesIn(root: string) {
  return pagesIn(root).flatMap(({ page, text }) =>
    blocksOf(text)
      .filter(
        ({ language, file }) =>
          (language === "ts" || language === "typescript") && !(file && FOLLOWED_PAGES.includes(page)),
      )
      .map(({ code, line }) => ({
        name: `${page.replace("/", "-")}.${line}`,
        code: "\n".repeat(line) + code.replaceAll(/"\.[\w./]*\/garden\//g, '"./garden/'),
      })),
  );
}
