import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate, watch } from "fedloom/generator";
import { describe, expect, test } from "vitest";
import { writeOutputs } from "../../generator/write/index.js";
import { digestOf } from "../../generator/write/manifest.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf, turtle } from "./support.js";

const PLANT = "ex:Plant a owl:Class .";
const codesOf = ({ diagnostics }) => diagnostics.map(({ severity, code }) => `${severity} ${code}`);
const output = (folder, files) => ({ folder, files: Object.entries(files).map(([path, text]) => ({ path, text })) });
const write = (folder, files, check = false) => writeOutputs([output(folder, files)], check);

describe("a folder", () => {
  test("loses only the files that were generated, are no longer, and were not edited", async () => {
    const folder = temporaryFolder();
    await write(folder, { "kept.txt": "1", "sub/gone.txt": "2", "edited.txt": "3" });
    writeFileSync(join(folder, "mine.txt"), "mine");
    writeFileSync(join(folder, "edited.txt"), "changed");
    expect(codesOf(await write(folder, { "kept.txt": "4" }))).toEqual(["warning foreign-file"]);
    const { ".fedloom.json": _, ...files } = contentsOf(folder);
    expect(files).toEqual({ "edited.txt": "changed", "kept.txt": "4", "mine.txt": "mine" });
    expect(existsSync(join(folder, "sub"))).toBe(false);
  });

  test("keeps a file that the generator did not write, and then gets nothing", async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "index.ts"), "mine");
    expect(codesOf(await generate([turtle(PLANT)], { out: folder }))).toEqual(["error foreign-file"]);
    expect(contentsOf(folder)).toEqual({ "index.ts": "mine" });
  });

  test("cannot have its manifest remove a file elsewhere", async () => {
    const root = temporaryFolder();
    const folder = join(root, "out");
    mkdirSync(folder);
    writeFileSync(join(root, "outside.txt"), "x");
    symlinkSync(root, join(folder, "link"));
    const files = { "../outside.txt": digestOf("x"), "link/outside.txt": digestOf("x") };
    writeFileSync(join(folder, ".fedloom.json"), JSON.stringify({ version: 1, files }));
    await write(folder, { "a.txt": "" });
    expect(existsSync(join(root, "outside.txt"))).toBe(true);
  });

  test("is taken up again after its manifest is lost", async () => {
    const out = temporaryFolder();
    await generate([turtle(PLANT)], { out });
    rmSync(join(out, ".fedloom.json"));
    expect(await generate([turtle("ex:Pot a owl:Class .")], { out })).toMatchObject({ ok: true, types: ["Pot"] });
  });

  test("stays as it was after bad input, or when another output cannot be written", async () => {
    const root = temporaryFolder();
    const out = join(root, "out");
    await generate([turtle(PLANT)], { out });
    const before = contentsOf(out);
    expect((await generate([turtle("ex:Pot rdfs:subClassOf as:Plaec .")], { out })).ok).toBe(false);
    symlinkSync(join(root, "nowhere"), join(root, "dangling"));
    const outputs = [out, join(root, "new/deep"), join(root, "dangling/docs")].map((each) =>
      output(each, { "types.ts": "" }),
    );
    expect(codesOf(await writeOutputs(outputs, false))).toEqual(["error unwritable-output"]);
    expect([contentsOf(out), existsSync(join(root, "new"))]).toEqual([before, false]);
  });
});

test("a check writes nothing, and fails on a missing, changed or left-over file, but not on line ends", async () => {
  const folder = join(temporaryFolder(), "out");
  const files = { "a.txt": "1\n", "b.txt": "2\n" };
  expect([codesOf(await write(folder, files, true)), existsSync(folder)]).toEqual([["error stale-output"], false]);
  await write(folder, files);
  writeFileSync(join(folder, "a.txt"), "1\r\n");
  expect(await write(folder, files, true)).toEqual({ changed: [], diagnostics: [] });
  expect((await write(folder, { "a.txt": "1\n" }, true)).changed).toContain(join(folder, "b.txt"));
  writeFileSync(join(folder, "a.txt"), "edited");
  expect((await write(folder, files, true)).changed).toEqual([join(folder, "a.txt")]);
});

test("watch generates after each save, and outlives a mistake", async () => {
  const root = temporaryFolder();
  const file = join(root, "ex.ttl");
  const saves = ["ex:Pot a", "ex:Pot a owl:Class ."];
  const stop = new AbortController();
  const seen = [];
  writeFileSync(file, turtle(PLANT).text);
  for await (const { ok, types } of watch([file], { out: join(root, "out"), signal: stop.signal })) {
    seen.push(ok && types);
    if (saves.length === 0) stop.abort();
    writeFileSync(`${file}.new`, turtle(saves.shift() ?? "").text);
    renameSync(`${file}.new`, file);
  }
  expect(seen).toEqual([["Plant"], false, ["Pot"]]);
});

test("watch waits for a folder that is missing, and follows one that is replaced", async () => {
  const root = temporaryFolder();
  const folder = join(root, "terms");
  function replaceFolder(body: string) {
    mkdirSync(`${folder}.new`);
    writeFileSync(join(`${folder}.new`, "ex.ttl"), turtle(body).text);
    if (existsSync(folder)) renameSync(folder, `${folder}.old`);
    renameSync(`${folder}.new`, folder);
  }
  const steps = [
    () => replaceFolder(PLANT),
    () => replaceFolder("ex:Pot a owl:Class ."),
    () => writeFileSync(join(folder, "ex.ttl"), turtle("ex:Can a owl:Class .").text),
  ];
  const seen = [];
  for await (const { ok, types } of watch([join(folder, "ex.ttl")], { out: join(root, "out") })) {
    seen.push(ok && types);
    if (steps.length === 0) break;
    steps.shift()();
  }
  expect(seen).toEqual([false, ["Plant"], ["Pot"], ["Can"]]);
});
