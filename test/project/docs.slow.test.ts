import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, runCli } from "../support/cli.js";
import { blocksOf, FENCE, pagesIn, samplesIn } from "../support/manual.js";
import { run, tool } from "../support/package.js";

test("every TypeScript sample compiles on its own", async () => {
  // Inside the checkout, so that samples find the frameworks that they import.
  mkdirSync(join(projectRoot, ".cache"), { recursive: true });
  const folder = mkdtempSync(join(projectRoot, ".cache/samples-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const ontology = join(projectRoot, "examples/garden/garden.ttl");
  expect(await runCli(["generate", ontology, "--out", join(folder, "garden")])).toMatchObject({ status: 0 });
  const books = blocksOf(readFileSync(join(projectRoot, "docs/constraints.md"), "utf8"))[0].code;
  expect(await runCli(["generate", "-", "--out", join(folder, "reviews")], { input: books })).toMatchObject({
    status: 0,
  });

  for (const { name, code } of samplesIn(projectRoot)) writeFileSync(join(folder, `${name}.ts`), code);
  expect(readdirSync(folder).length).toBeGreaterThan(20);
  const project = { extends: "../../tsconfig.json", compilerOptions: { moduleDetection: "force" }, include: ["."] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(project));
  expect(await run(folder, tool("tsc"))).toBe("");
});

test("every link to a file of the project leads to one", () => {
  const links = pagesIn(projectRoot).flatMap(({ page, text }) =>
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
