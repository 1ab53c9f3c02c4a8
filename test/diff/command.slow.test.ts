import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "fedloom/generator";
import { expect, test } from "vitest";
import { diff } from "../../generator/diff/index.js";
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

test("a context's URL that a generated folder no longer knows breaks documents", async () => {
  const cwd = temporaryFolder();
  const context = { file: "v1.jsonld", text: JSON.stringify({ "@context": { Plant: `${EX}Plant` } }) };
  for (const version of ["v1", "v2"]) {
    await generate([], { out: join(cwd, version), contexts: { [`https://ex.example/${version}`]: context } });
  }
  const { changes } = await diff(join(cwd, "v1"), join(cwd, "v2"));
  expect(changes).toMatchObject([{ code: "changed-address", breaks: ["documents"] }]);
});
