import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, runCli } from "../support/cli.js";
import { run, tool } from "../support/package.js";

const markdownIn = (folder: string) =>
  readdirSync(join(projectRoot, folder))
    .filter((file) => file.endsWith(".md") && file !== "API.md")
    .map((file) => join(folder, file));

const pages = [...markdownIn("."), ...markdownIn("docs")].map((page) => ({
  page,
  text: readFileSync(join(projectRoot, page), "utf8"),
}));

const FENCE = /^( *)```(\w*).*\n([\s\S]*?)^\1```$/gm;

test("every TypeScript sample compiles on its own", async () => {
  // Inside the checkout, so that samples find the frameworks that they import.
  mkdirSync(join(projectRoot, ".cache"), { recursive: true });
  const folder = mkdtempSync(join(projectRoot, ".cache/samples-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const ontology = join(projectRoot, "examples/garden/garden.ttl");
  expect(await runCli(["generate", ontology, "--out", join(folder, "garden")])).toMatchObject({ status: 0 });

  for (const { page, text } of pages) {
    for (const { 2: language, 3: code, index } of text.matchAll(FENCE)) {
      if (language !== "ts" && language !== "typescript") continue;
      // Blank lines in front make the compiler's line numbers those of the page.
      const line = text.slice(0, index).split("\n").length;
      const sample = "\n".repeat(line) + code.replaceAll(/"\.[\w./]*\/garden\//g, '"./garden/');
      writeFileSync(join(folder, `${page.replace("/", "-")}.${line}.ts`), sample);
    }
  }
  expect(readdirSync(folder).length).toBeGreaterThan(20);
  const project = { extends: "../../tsconfig.json", compilerOptions: { moduleDetection: "force" }, include: ["."] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(project));
  expect(await run(folder, tool("tsc"))).toBe("");
});

test("every link to a file of the project leads to one", () => {
  const links = pages.flatMap(({ page, text }) =>
    [
      ...text
        .replace(FENCE, "")
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/\]\(([^)#:]+)[)#]/g),
    ].map(([, path]) => ({ page, path })),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter(({ page, path }) => !existsSync(join(projectRoot, dirname(page), path)))).toEqual([]);
});
