import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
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
