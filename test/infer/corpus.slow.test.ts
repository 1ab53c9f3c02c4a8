import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseStock, serialize as serializeStock } from "fedloom";
import { expect, it } from "vitest";
import { runCli } from "../support/cli.js";
import { corpusFiles, corpusPath, hasCorpus } from "../support/corpus.js";
import { fieldsOf, folderWith, inferFrom, keysOf, moduleOf, NS } from "./support.js";

const servers = hasCorpus
  ? [...readdirSync(corpusPath("payloads/lemmy")).map((name) => `payloads/lemmy/${name}`), "payloads/pleroma"]
  : [];

it.skipIf(!hasCorpus).each([...servers, "payloads", "recorded"])(
  "the vocabulary inferred from %s types 95 in 100 of its fields, and writes the same keys back",
  async (folder) => {
    const { turtle, skipped } = await inferFrom(corpusPath(folder));
    const { parse, serialize } = await moduleOf(turtle);
    const files = corpusFiles(folder).filter((file) => !skipped.some((each) => each.file === file));
    const fields = files.flatMap((file) => {
      const json = JSON.parse(readFileSync(file, "utf8"));
      const [sent, written] = [keysOf(json), keysOf(serialize(parse(json)))];
      // What `parse` mends in bundled terms, such as an empty IRI, it mends with any vocabulary.
      const mended = keysOf(serializeStock(parseStock(json)));
      expect
        .soft(
          sent.filter((key) => mended.includes(key) && !written.includes(key)),
          file,
        )
        .toEqual([]);
      expect
        .soft(
          written.filter((key) => !sent.includes(key) && !mended.includes(key)),
          file,
        )
        .toEqual([]);
      return fieldsOf(parse(json));
    });
    expect(fields.filter(({ typed }) => typed).length / fields.length).toBeGreaterThanOrEqual(0.95);
  },
);

it("the command prints Turtle that generates, and reports its progress and what it skips", async () => {
  const line = `${JSON.stringify({ type: "Review", content: "Fine", attributedTo: "https://a.example/1", stars: 4 })}\n`;
  const cwd = folderWith({ "notes.txt": "Remember the milk" });
  const result = await runCli(["infer", "-", "notes.txt", "--namespace", NS], { cwd, input: line.repeat(10_000) });
  expect(result.stderr.split("\n")).toEqual([
    "Read 10000 payloads…",
    "notes.txt: skipped: It is not valid JSON. [invalid-json]",
    "Payloads: 10000. New types: 1. New properties: 1.",
    "",
  ]);
  writeFileSync(join(cwd, "inferred.ttl"), result.stdout);
  expect(await runCli(["generate", "inferred.ttl", "--out", "out"], { cwd })).toMatchObject({ status: 0 });
  expect(readFileSync(join(cwd, "out/types.ts"), "utf8")).toContain("readonly stars?: number");
});
