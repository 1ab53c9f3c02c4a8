import { mkdirSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { withAstoolArguments } from "../../cli/astool-arguments.js";
import { temporaryFolder } from "../support/cli.js";
import { EX, json, read, turtle } from "./read-support.js";

function folderOf(...files: { file: string; text: string }[]) {
  const folder = temporaryFolder();
  for (const { file, text } of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  return folder;
}

const header = "<https://kiln.example/ns> a owl:Ontology .";
const heat = "ex:heat a rdf:Property ; rdfs:domain [ owl:unionOf (ex:Kiln ex:Oven) ] .";

test("a folder with a file for each term is one vocabulary, with each statement once", async () => {
  const folder = folderOf(
    turtle(`${header} ${heat}`, "kiln.ttl"),
    turtle(heat, "heat/heat.TTL"),
    json({ "@id": `${EX}Kiln`, "@type": "owl:Class" }, "Kiln/Kiln.jsonld"),
  );
  const { sources, facts, codes } = await read([folder]);
  expect([sources.length, codes]).toEqual([1, []]);
  expect(facts).toEqual([
    "ex:Kiln a owl:Class",
    "ex:heat a rdf:Property",
    "ex:heat rdfs:domain [owl:unionOf (ex:Kiln ex:Oven)]",
    "https://kiln.example/ns a owl:Ontology",
  ]);
  expect(sources[0].quads.find(({ subject }) => subject === `${EX}Kiln`)?.file).toBe(join(folder, "Kiln/Kiln.jsonld"));
});

test("in a folder, prose, examples, hidden files, links to folders and the output are passed over", async () => {
  const folder = folderOf(
    turtle("ex:Kiln a owl:Class ."),
    { file: "README.md", text: "# Kilns" },
    json({ name: "kiln" }, "package.json"),
    json({ "@context": { Oven: `${EX}Oven` }, "@type": "Oven" }, "example.json"),
    turtle("ex:Hidden a owl:Class .", ".git/a.ttl"),
    turtle("ex:Stale a owl:Class .", "out/a.ttl"),
    json({ version: 1, files: { "a.ttl": "" } }, "out/.fedloom.json"),
    { file: "tsconfig.json", text: "{ /* strict */ }" },
    { file: "pom.xml", text: '<?xml version="1.0"?><project><a><b/><b/>text</a></project>' },
  );
  symlinkSync(folder, join(folder, "loop"));
  expect(await read([folder])).toMatchObject({ facts: ["ex:Kiln a owl:Class"], codes: [] });
  expect((await read([join(folder, "out")])).facts).toEqual(["ex:Stale a owl:Class"]);
});

test("files with different headers or namespaces stay apart, and so do their blank nodes", async () => {
  const { sources } = await read([
    turtle(`${header} ${heat}`),
    turtle(
      "<https://kiln.example/more> a owl:Ontology . ex:Oven a owl:Class ; rdfs:subClassOf [ a owl:Class ] .",
      "b.ttl",
    ),
    turtle("<https://glaze.example/Glaze> a owl:Class .", "c.ttl"),
  ]);
  const blanks = sources.flatMap(({ quads }) =>
    [...new Set(quads.map((q) => q.subject))].filter((s) => s.startsWith("_:")),
  );
  expect(sources.map(({ file }) => file)).toEqual(["kiln.ttl", "b.ttl", "c.ttl"]);
  expect(new Set(blanks).size).toBe(4);
});

test("a missing file, an address and folders without definitions are errors", async () => {
  const [empty, barren] = [folderOf(), folderOf(json({}, "package.json"))];
  const { diagnostics } = await read([join(empty, "none.ttl"), "https://kiln.example/ns", empty, barren]);
  expect(diagnostics).toMatchObject([
    { code: "unreadable-file", message: "It cannot be read: no such file or directory." },
    { code: "unreadable-file", message: expect.stringContaining("never downloaded") },
    { code: "no-definitions", file: empty },
    { code: "no-definitions", file: barren },
  ]);
});

test.each([
  ["generate -spec a -spec b --out d", "generate a b --out d"],
  ["generate --out d -spec=a,b --spec c e", "generate a b c --out d e"],
  ["generate -spec a e --out=d", "generate a e --out=d"],
  ["generate -spec a d --check", "generate a --out d --check"],
  ["generate --out d -spec", "generate --out d -spec"],
  ["generate a d", "generate a d"],
  ["inspect -spec a", "inspect -spec a"],
])("the arguments `%s` are read as `%s`", (given, read) => {
  expect(withAstoolArguments(given.split(" ")).join(" ")).toBe(read);
});

test("definitions over the size limit are refused with a code, be they one file, several or a text", async () => {
  const [one, two] = [turtle("ex:Kiln a owl:Class .", "a.ttl"), turtle("ex:Oven a owl:Class .", "b.ttl")];
  const folder = folderOf(one, two);
  const size = one.text.length;
  expect((await read([join(folder, "a.ttl")], { maxBytes: size })).codes).toEqual([]);
  expect((await read([folder], { maxBytes: 2 * size })).codes).toEqual([]);
  for (const [input, maxBytes, file] of [
    [join(folder, "a.ttl"), size - 1, join(folder, "a.ttl")],
    [folder, 2 * size - 1, join(folder, "b.ttl")],
    [one, size - 1, "a.ttl"],
  ]) {
    expect((await read([input], { maxBytes })).diagnostics).toMatchObject([{ code: "too-large", file }]);
  }
});

test("a huge file is refused by default", async () => {
  const file = join(folderOf(turtle("ex:Kiln a owl:Class .")), "kiln.ttl");
  truncateSync(file, 3 * 2 ** 30);
  expect((await read([file])).diagnostics).toMatchObject([
    { code: "too-large", suggestion: expect.stringContaining("--max-bytes") },
  ]);
});

test("a small file whose prefix would multiply its size is refused", async () => {
  const long = `https://kiln.example/${"n".repeat(20_000)}#`;
  const names = Array.from({ length: 2000 }, (_, index) => `x:C${index}`);
  const inTurtle = turtle(`@prefix x: <${long}> . ${names.map((name) => `${name} a owl:Class .`).join("\n")}`);
  const inJson = json({ "@context": { x: long }, "@graph": names.map((id) => ({ "@id": id, "@type": "owl:Class" })) });
  for (const input of [inTurtle, inJson]) expect((await read([input])).codes).toEqual(["too-large"]);
});
