import { describe, expect, test } from "vitest";
import { formatDiagnostic } from "../../generator/diagnostic.js";
import { OWL, RDF, RDFS } from "../../generator/ontology/iri.js";
import { EX, json, read, turtle } from "./read-support.js";

const triples = [
  `<${EX}Kiln> <${RDF}type> <${OWL}Class>`,
  `<${EX}Kiln> <${RDFS}label> "Four à poterie"@fr`,
  `<${EX}heat> <${RDFS}domain> _:u`,
  `_:u <${OWL}unionOf> _:l`,
  `_:l <${RDF}first> <${EX}Kiln>`,
  `_:l <${RDF}rest> <${RDF}nil>`,
];

function xml(body: string, prologue = "") {
  return `${prologue}<rdf:RDF xmlns:rdf="${RDF}" xmlns:rdfs="${RDFS}" xmlns:owl="${OWL}" xmlns:ex="${EX}">\n${body}\n</rdf:RDF>`;
}

const xmlBody = `<owl:Class rdf:about="${EX}Kiln"><rdfs:label xml:lang="FR">Four à poterie</rdfs:label></owl:Class>
<rdf:Description rdf:about="${EX}heat"><rdfs:domain rdf:parseType="Resource">
<owl:unionOf rdf:parseType="Collection"><rdf:Description rdf:about="${EX}Kiln"/></owl:unionOf></rdfs:domain></rdf:Description>`;

const syntaxes = {
  Turtle: turtle(
    `ex:Kiln a owl:Class ; rdfs:label "Four à poterie"@fr .\nex:heat rdfs:domain [ owl:unionOf (ex:Kiln) ] .`,
  ).text,
  "N-Triples": triples.map((triple) => `${triple} .\n`).join(""),
  "N-Quads": triples.map((triple) => `${triple} <${EX}graph> .\n`).join(""),
  TriG: `{ ${triples.join(" .\n")} }`,
  "RDF/XML": xml(xmlBody),
  "JSON-LD": json({
    "@context": { ex: EX, owl: OWL, rdfs: RDFS },
    "@graph": [
      { "@id": "ex:Kiln", "@type": "owl:Class", "rdfs:label": { "@value": "Four à poterie", "@language": "fr" } },
      { "@id": "ex:heat", "rdfs:domain": { "owl:unionOf": { "@list": [{ "@id": "ex:Kiln" }] } } },
    ],
  }).text,
};
const facts = [
  "ex:Kiln a owl:Class",
  'ex:Kiln rdfs:label "Four à poterie"@fr',
  "ex:heat rdfs:domain [owl:unionOf (ex:Kiln)]",
];

describe.each(Object.entries(syntaxes))("%s", (_, text) => {
  test.each([
    ["text", text],
    ["UTF-8 with a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE with CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ])("is told by content, as %s", async (_, content) => {
    expect(await read([{ file: "KILN.OWL", text: content }])).toMatchObject({ facts, codes: [] });
  });
});

test.each([
  ["Turtle", 3],
  ["RDF/XML", 3],
  ["JSON-LD", 17],
] as const)("%s gives the line of a statement, and the prefixes", async (syntax, line) => {
  const [source] = (await read([{ file: "kiln", text: syntaxes[syntax] }])).sources;
  expect(source.quads.find(({ subject }) => subject === `${EX}heat`)).toMatchObject({ file: "kiln", line });
  expect(source.prefixes.ex).toBe(EX);
});

test("Turtle that opens with a bracket is not taken for JSON", async () => {
  expect(await read([{ file: "a", text: `[] a <${OWL}Ontology> . ${syntaxes["N-Triples"]}` }])).toMatchObject({
    facts,
  });
});

test("every file's error is reported in one run, and the good files are read", async () => {
  const { diagnostics, sources } = await read([
    turtle("ex:A a owl:Class .\nex:B a nope:Class .", "a.ttl"),
    { file: "b.json", text: '{\n"@context": {},\n}' },
    { file: "c.rdf", text: xml(xmlBody).replace("</rdf:RDF>", "") },
    json({ "@context": { Kiln: { "@id": `${EX}Kiln`, "@container": "@bag" } } }, "d.jsonld"),
    { file: "e.ttl", text: Buffer.from('<a:b> <a:c> "é" .', "latin1") },
    { file: "f.ttl", text: "" },
    { file: "g.json", text: `${'{"a:b":'.repeat(20_000)}1${"}".repeat(20_000)}` },
    turtle("ex:C a owl:Class ."),
  ]);
  expect(diagnostics.map(({ file, code, line }) => [file, code, line]).sort()).toEqual([
    ["a.ttl", "syntax-error", 3],
    ["b.json", "syntax-error", 3],
    ["c.rdf", "syntax-error", 5],
    ["d.jsonld", "invalid-json-ld", undefined],
    ["e.ttl", "invalid-encoding", undefined],
    ["f.ttl", "no-definitions", undefined],
    ["g.json", "too-deep", undefined],
  ]);
  expect(sources).toHaveLength(1);
});

test.each([
  ["<!DOCTYPE html><html></html>", "a web page"],
  [`<?xml version="1.0"?>\n<Ontology xmlns="${OWL}"></Ontology>`, "OWL/XML"],
  ["Prefix(:=<https://kiln.example/>)", "functional syntax"],
])("names a syntax that it does not read: %s", async (text, what) => {
  const { diagnostics } = await read([{ file: "a.owl", text }]);
  expect(diagnostics).toMatchObject([{ code: "unknown-syntax", message: expect.stringContaining(what) }]);
});

test("a usual prefix that is not declared comes with its declaration", async () => {
  const [{ suggestion }] = (await read([{ file: "a", text: `<${EX}Kiln> a owl:Class .` }])).diagnostics;
  expect(suggestion).toContain(`@prefix owl: <${OWL}> .`);
});

test.each([
  ["ex:Kiln\u00a0a owl:Class .", "a no-break space (U+00A0) in column 8"],
  ["ex:Kiln a\u00a0owl:Class .", "a no-break space (U+00A0) in column 10"],
  ["ex:Kiln a \u200bowl:Class .", "an invisible character (U+200B) in column 11"],
  ["ex:Kiln rdfs:label “Kiln” .", "curly quotation marks"],
  ["ex:Kiln a owl:Class ex:Pot a owl:Class .", "a missing mark"],
  ['ex:Kiln rdfs:label "a\u00a0b" ; junk .', 'Unexpected "junk"'],
])("a slip in Turtle is explained: %s", async (body, words) => {
  const [diagnostic] = (await read([turtle(body)])).diagnostics;
  expect(diagnostic.line).toBe(2);
  expect(formatDiagnostic(diagnostic)).toContain(words);
});

test("a message cannot steer the terminal", () => {
  const text = formatDiagnostic({
    severity: "error",
    code: "x",
    file: "a",
    line: 2,
    message: "\u001b[2J",
    suggestion: "b",
  });
  expect(text).toBe("a:2: error: \\u001b[2J [x]\n  b");
});

describe("relative IRIs", () => {
  test("are resolved against the ontology's IRI", async () => {
    const { facts } = await read([turtle("<https://kiln.example/ns> a owl:Ontology . <#Kiln> a owl:Class .")]);
    expect(facts).toContain("ex:Kiln a owl:Class");
  });

  test.each([
    ["https://kiln.example/ns", "<#Kiln>", "ex:Kiln"],
    ["https://kiln.example", "<Kiln>", "https://kiln.example/Kiln"],
    ["https://kiln.example/a/b.ttl", "<Kiln>", "https://kiln.example/a/Kiln"],
  ])("are resolved against the base %s", async (base, written, resolved) => {
    expect((await read([turtle(`${written} a owl:Class .`)], { base })).facts).toEqual([`${resolved} a owl:Class`]);
  });

  test("are an error where nothing gives a base", async () => {
    const { diagnostics } = await read([turtle("<#Kiln> a owl:Class .")]);
    expect(diagnostics).toMatchObject([{ code: "relative-iri", line: 2, message: expect.stringContaining("<#Kiln>") }]);
  });
});

describe("RDF/XML", () => {
  const withEntities = (declarations: string, body: string) => [
    { file: "a.owl", text: xml(body, `<!DOCTYPE rdf:RDF [${declarations}]>`) },
  ];

  test("reads the encoding that it declares", async () => {
    const text = Buffer.from(xml(xmlBody, '<?xml version="1.0" encoding="ISO-8859-1"?>'), "latin1");
    expect(await read([{ file: "a.rdf", text }])).toMatchObject({ facts, codes: [] });
  });

  test("expands namespace entities, also within each other", async () => {
    const entities = `<!ENTITY site "https://kiln.example/"> <!ENTITY ex '&site;ns&#35;'>`;
    expect((await read(withEntities(entities, '<owl:Class rdf:about="&ex;Kiln"/>'))).facts).toEqual([facts[0]]);
  });

  const nested = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join("");
  test.each([
    ["grow exponentially", `<!ENTITY e0 "ha">${nested}`, "&e9;"],
    ["are long and repeated", `<!ENTITY e "${"x".repeat(4000)}">`, "&e;".repeat(4000)],
    ["name a file", '<!ENTITY e SYSTEM "notes.txt">', "&e;"],
  ])("refuses entities that %s", async (_, entities, use) => {
    const body = `<owl:Class rdf:about="${EX}Kiln"><rdfs:label>${use}</rdfs:label></owl:Class>`;
    expect(await read(withEntities(entities, body))).toMatchObject({ codes: ["unsafe-entity"], sources: [] });
  });
});
