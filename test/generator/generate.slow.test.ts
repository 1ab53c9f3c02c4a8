import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { generate } from "fedloom/generator";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { typeCheck } from "../../bench/type-check.js";
import { projectRoot, runCli, spawnSource, temporaryFolder } from "../support/cli.js";
import { naiveClosure, randomOntology, turtleOf } from "./random-ontology.js";
import { turtle } from "./support.js";

const GARDEN = turtle("ex:Plant rdfs:subClassOf as:Object .\nex:Pot a owl:Class .").text;

test("random ontologies compile, with nodenext and with bundler resolution", async () => {
  const root = temporaryFolder();
  const ontologies = fc
    .sample(randomOntology, { seed: 31, numRuns: 120 })
    .filter((each) => naiveClosure(each).consistent);
  for (const [index, random] of ontologies.entries()) {
    expect((await generate([turtle(turtleOf(random))], { out: join(root, `v${index}`) })).ok).toBe(true);
  }
  expect(ontologies.length).toBeGreaterThan(20);
  expect(typeCheck(root)).toBe("");
  const flags = ["--module", "preserve", "--moduleResolution", "bundler"];
  const tsc = spawnSync(process.execPath, [join(projectRoot, "node_modules/typescript/bin/tsc"), ...flags], {
    cwd: root,
  });
  expect([String(tsc.stdout), tsc.status]).toEqual(["", 0]);
});

describe("fedloom generate", () => {
  test("reads standard input, takes its options, and checks", async () => {
    const cwd = temporaryFolder();
    const args = ["generate", "-", "--out", "out", "--only", "Plant", "--rename", "Plant=Herb", "--docs", "site"];
    const run = (...more) => runCli([...args, ...more], { cwd, input: GARDEN });
    expect(await run()).toEqual({ status: 0, stdout: "", stderr: "Wrote 1 type and 0 properties to out.\n" });
    expect(readFileSync(join(cwd, "out/types.ts"), "utf8")).toContain("export const Herb:");
    expect(existsSync(join(cwd, "site/index.html"))).toBe(true);
    expect((await run("--check")).status).toBe(0);
    expect(await run("--check", "--name", "other")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("stale"),
    });
  });

  test("exits with 1 on bad input and with 2 on a wrong call", async () => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, "bad.ttl"), `${GARDEN}\nex:Sow rdfs:subClassOf as:Actvity .`);
    const { status, stderr } = await runCli(["generate", "bad.ttl", "--out", "out"], { cwd });
    expect([status, existsSync(join(cwd, "out"))]).toEqual([1, false]);
    expect(stderr).toMatch(/^bad\.ttl:3: error: as:Actvity .*\n {2}Did you mean as:Activity\?\n1 error/);
    for (const args of [
      ["bad.ttl"],
      ["-", "--out", "out", "--watch"],
      ["bad.ttl", "--out", "out", "--rename", "Pot"],
    ]) {
      expect((await runCli(["generate", ...args], { cwd })).status).toBe(2);
    }
  });

  test("shows progress on a large vocabulary", async () => {
    const input = turtle(Array.from({ length: 600 }, (_, index) => `ex:C${index} a owl:Class .`).join("\n")).text;
    const { stderr } = await runCli(["generate", "-", "--out", temporaryFolder()], { input });
    expect(stderr).toMatch(/^Emitting 600 terms…\nWriting 8 files…\nWrote 600 types/);
  });

  test("watches a folder that holds its own output", async () => {
    const cwd = temporaryFolder();
    mkdirSync(join(cwd, "terms"));
    writeFileSync(join(cwd, "terms/garden.ttl"), GARDEN);
    const child = spawnSource("cli/main.ts", ["generate", "terms", "--out", "terms/out", "--watch"], { cwd });
    const closed = once(child, "close");
    onTestFinished(async () => void (child.kill() && (await closed)));
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    await vi.waitFor(() => expect(stderr).toContain("Wrote 2 types"), { timeout: 120_000 });
    writeFileSync(join(cwd, "terms/more.ttl"), turtle("ex:Can a owl:Class .").text);
    await vi.waitFor(() => expect(stderr).toContain("Wrote 3 types"), { timeout: 120_000 });
  });
});
