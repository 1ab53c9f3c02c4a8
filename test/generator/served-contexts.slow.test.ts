import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { typeCheck } from "../../bench/type-check.js";
import { projectRoot, runCli, spawnSource, temporaryFolder } from "../support/cli.js";
import { EX, turtle } from "./support.js";

const [V1, BASE] = ["https://ex.example/context?v=1", "https://ex.example/base"];

const PROGRAM = `import { serialize, textOf } from "fedloom";
import { GoldPass } from "./gold/index.js";
import { Pass, parse } from "./passes/index.js";

const pass = Pass.create({ name: ["Gold", { "@value": "Or", "@language": "fr" }], contexts: 1 });
const read = parse(JSON.stringify(serialize(pass)));
const french: string | undefined = Pass.is(read) ? textOf(read, "name", "fr") : undefined;
console.log(JSON.stringify([serialize(pass), french, serialize(GoldPass.create({ name: "n" }))]));
`;

test("--context gives a module that compiles, names its URLs, and is a base for another", async () => {
  const cwd = temporaryFolder();
  const write = (name, content) => writeFileSync(join(cwd, name), content);
  write("base.json", `{"@context": {"id": "@id", "type": "@type", "name": "${EX}name"}}`);
  write("v1.json", JSON.stringify({ "@context": [BASE, { Pass: `${EX}Pass`, contexts: `${EX}contexts` }] }));
  write("gold.ttl", turtle("other:GoldPass rdfs:subClassOf ex:Pass .").text);
  write("main.ts", PROGRAM);
  const passes = ["generate", "--context", `${V1}=v1.json`, "--context", `${BASE}=base.json`, "--out", "passes"];
  for (const args of [passes, [...passes, "--check"], ["generate", "gold.ttl", "--with", "passes", "--out", "gold"]]) {
    expect(await runCli(args, { cwd })).toMatchObject({ status: 0 });
  }
  expect(typeCheck(cwd)).toBe("");

  // The project's settings, which say where `fedloom` is, apply only to the files that they include.
  const program = spawnSource(relative(projectRoot, join(cwd, "main.ts")), [], {
    env: { TSX_TSCONFIG_PATH: join(cwd, "tsconfig.json") },
  });
  const [output, errors] = await Promise.all([text(program.stdout), text(program.stderr), once(program, "close")]);
  expect(errors).toBe("");
  expect(JSON.parse(output)).toEqual([
    { "@context": V1, type: "Pass", name: ["Gold", { "@value": "Or", "@language": "fr" }], contexts: 1 },
    "Or",
    { "@context": [V1, { GoldPass: "https://other.example/terms/GoldPass" }], type: "GoldPass", name: "n" },
  ]);
});

test.each([[[]], [["--context", "v1.json"]], [["--context", `${V1}=a.json`, "--context", `${V1}=b.json`]]])(
  "generate with the arguments %j is a wrong call",
  async (args) => {
    expect((await runCli(["generate", ...args, "--out", "out"], { cwd: temporaryFolder() })).status).toBe(2);
  },
);
