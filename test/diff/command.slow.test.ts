import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "fedloom/generator";
import { expect, test } from "vitest";
import { SHACL_BOOKS } from "../constraints/books.js";
import { EX, turtle } from "../generator/support.js";
import { runCli, temporaryFolder } from "../support/cli.js";

test("fedloom diff exits with 0 if compatible, 1 if breaking, and 2 if a version cannot be read", async () => {
  const cwd = temporaryFolder();
  const essay = "other:Essay rdfs:subClassOf ex:Review . other:words rdfs:domain other:Essay .";
  await generate([turtle(SHACL_BOOKS)], { out: join(cwd, "books") });
  await generate([turtle(essay)], { out: join(cwd, "essays"), with: [join(cwd, "books")] });
  writeFileSync(join(cwd, "essays.ttl"), turtle(`${essay} other:words owl:deprecated true .`).text);

  expect(await runCli(["diff", "essays", "essays.ttl", "--with", "books"], { cwd })).toEqual({
    status: 0,
    stdout: "compatible: other:words is now deprecated. [changed-deprecation]\n",
    stderr: "Changes: 1. The new version is compatible.\n",
  });

  const input = turtle(SHACL_BOOKS.replace("sh:maxInclusive 5", "sh:maxInclusive 4")).text;
  const { status, stdout } = await runCli(["diff", "books", "-", "--json"], { cwd, input });
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { compatible: false, changes: [{ code: "tighter-constraint", term: `${EX}Review`, breaks: ["documents"] }] },
  ]);

  writeFileSync(join(cwd, "books/terms.json"), "{");
  const broken = await runCli(["diff", "books", "missing.ttl"], { cwd });
  expect(broken).toMatchObject({ status: 2, stdout: "" });
  expect(broken.stderr).toMatch(/^books: error: .*\[unusable-extension\]\n.*\nmissing\.ttl: error: /);
});
