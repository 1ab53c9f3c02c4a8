import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runCli, temporaryFolder } from "../support/cli.js";

describe("fedloom init", () => {
  it("writes a file whose opening comment has a command that works", async () => {
    const cwd = temporaryFolder();
    expect(await runCli(["init", "recipes"], { cwd })).toMatchObject({ status: 0, stdout: "" });
    const [, command] = /^# +fedloom (.*)/m.exec(readFileSync(join(cwd, "recipes.ttl"), "utf8"));
    expect(await runCli(command.split(" "), { cwd })).toMatchObject({ status: 0 });
    expect(readdirSync(join(cwd, "src/recipes"))).toContain("index.ts");
    expect(readdirSync(join(cwd, "public/ns"))).toEqual(
      expect.arrayContaining(["context.jsonld", "index.html", "ontology.ttl", "schema.json"]),
    );
  });

  it("prints to standard output for --out -, and explains a bad name", async () => {
    const cwd = temporaryFolder();
    expect((await runCli(["init", "recipes.ttl", "--out", "-"], { cwd })).stdout).toContain("recipes:Cook a owl:Class");
    expect(await runCli(["init", "a b"], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*\[invalid-vocabulary-name\]\n$/),
    });
    expect(readdirSync(cwd)).toEqual([]);
  });
});
