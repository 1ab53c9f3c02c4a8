import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Activity, Note, TypeResolver } from "fedloom";
import { generate } from "fedloom/generator";
import jsonld from "jsonld";
import { afterAll, beforeAll, expect, test } from "vitest";
import { typeCheck } from "../../bench/type-check.js";
import { linkBundled } from "../../generator/bundled.js";
import { emitBundled } from "../../generator/emit/index.js";
import { writeOutputs } from "../../generator/write/index.js";
import { projectRoot } from "../support/cli.js";
import { AS, contentsOf, EX, turtle } from "./support.js";

const HOSTILE = String.raw`*/ globalThis.escaped = 1; /* \u2028 \" ' ${"`"} $${"{x}"} \\ \n@ts-expect-error\n@deprecated @__PURE__ */`;

const DEFINITIONS = {
  garden: `
    ex:Plant rdfs:subClassOf as:Object ; rdfs:comment "A plant that somebody looks after." .
    ex:Tip rdfs:subClassOf as:Note ; fedloom:fallback as:Note .
    ex:Water rdfs:subClassOf as:Activity . ex:Update rdfs:subClassOf as:Update ; owl:deprecated true .
    ex:Wander rdfs:subClassOf as:Arrive, ex:Water .
    ex:Sprinkle a owl:Class ; owl:equivalentClass ex:Water .
    ex:Tag a owl:Class . ex:href rdfs:domain ex:Tag ; rdfs:range xsd:int .
    ex:litres a owl:FunctionalProperty ; rdfs:domain ex:Water ; rdfs:range xsd:decimal .
    ex:depicts rdfs:domain as:Note ; rdfs:range ex:Plant .
    ex:light a owl:FunctionalProperty ; rdfs:domain ex:Plant ; rdfs:range [ owl:oneOf ( "sun" "shade" ) ] .
    ex:name rdfs:domain ex:Plant ; rdfs:range rdf:langString .
    ex:sown rdfs:domain ex:Plant ; rdfs:range xsd:dateTime, rdf:List .`,
  orchard: `
    other:Tree rdfs:subClassOf ex:Plant . other:Plant rdfs:subClassOf ex:Plant . other:Diary rdfs:subClassOf as:Note .
    other:Hint rdfs:subClassOf ex:Tip . other:Trick rdfs:subClassOf ex:Tip ; fedloom:fallback ex:Tip .
    other:Soak a owl:Class ; owl:equivalentClass ex:Water .
    other:Marker rdfs:subClassOf ex:Tag, as:Link .
    other:light rdfs:domain other:Tree ; rdfs:range xsd:int .`,
  grove: "<urn:grove:Oak> rdfs:subClassOf other:Tree, ex:Plant .",
  atlases: `
    ex:Atlas rdfs:subClassOf <https://library.example/ns#Book> .
    ex:maps a owl:FunctionalProperty ; rdfs:domain ex:Atlas ; rdfs:range xsd:integer .`,
  awkward: `
    <https://ex.example/ns> a owl:Ontology ; rdfs:comment "${HOSTILE}" ; fedloom:name "../${HOSTILE}" .
    ex:Date rdfs:comment "${HOSTILE}" ; rdfs:subClassOf ex:Type, <https://x.example/*/a'b> .
    ex:Type a owl:Class . ex:Property a owl:Class . ex:URL a owl:Class . ex:Resource a owl:Class . ex:Array a owl:Class .
    ex:defineType rdfs:range xsd:dateTime, ex:URL ; rdfs:comment "@ts-expect-error" . ex:class rdfs:range rdf:JSON .
    ex:parse rdfs:range [ owl:oneOf ( "${HOSTILE}" ) ] ; fedloom:name "parse" ; fedloom:term "\\"); run(\\"" .`,
};

const USAGE = `
import { Activity, Collection, CollectionPage, Follow, Like, Note, Person, parse, Question, Update } from "fedloom";
import * as garden from "./garden/index.js";
import { Oak } from "./grove/index.js";
import { Diary } from "./orchard/index.js";

export const litres: Promise<number | undefined> = new garden.JSONResolver().on(garden.Water, (water) => water.litres).resolve("");
export const activity: Activity = garden.Water.create({ litres: 2, actor: new URL("https://ex.example/a") });
export const plant: garden.Plant = Oak.create({ light: "sun", otherLight: 3, sown: new Date() });
export const depicted: readonly (string | garden.Plant)[] | undefined = garden.depicts.get(Diary.create({ depicts: plant }));
export const alike: [garden.Sprinkle, garden.Water] = [garden.Water.create(), garden.Sprinkle.create({ litres: 1 })];
export const note: Note = garden.depicts.set(Note.create(), plant);
export const liked: Like = Like.create({ object: parse("{}") });
export const cleared: Note = { ...note, summary: undefined };
const [poll, oneOf] = [Question.create(), [Note.create({ name: "Tea" })]];
Update.create({ object: { ...poll, oneOf } });
Update.create({ object: [{ ...poll, oneOf } satisfies Question] });
Collection.create({ first: { ...CollectionPage.create(), partOf: "https://ex.example/a" } });
Diary.create({ depicts: { ...Oak.create(), otherLight: [1] } });
export const both: Note = Note.create({ type: [garden.Plant, "https://ex.example/ns#Other"] });
export const converted: Note = Note.create({ ...poll, content: "Which?" });
// @ts-expect-error
Update.create({ object: { oneOf } });
// @ts-expect-error
Diary.create({ depicts: { ...poll, oneOf } });
// @ts-expect-error
Person.create({ endpoints: { id: "https://ex.example/a", sharedInbx: "https://ex.example/inbox" } });
// @ts-expect-error
export const follow: Follow = Like.create();
// @ts-expect-error
export const water: garden.Water = Activity.create();
// @ts-expect-error
Note.create({ contnet: "" });
// @ts-expect-error
Note.create({ content: 1 });
// @ts-expect-error
garden.Water.create({ litres: "2" });
// @ts-expect-error
garden.Plant.create({ light: "dark" });
// @ts-expect-error
garden.Wander.create({ object: "https://ex.example/a" });
// @ts-expect-error
garden.depicts.set(Like.create(), plant);
// @ts-expect-error
note.content = "";
`;

const root = mkdtempSync(join(tmpdir(), "fedloom-"));
const modules = {};
afterAll(() => rmSync(root, { recursive: true, force: true }));

beforeAll(async () => {
  cpSync(join(projectRoot, "test/fixtures/frozen-extension/library"), join(root, "library"), { recursive: true });
  modules.library = await import(join(root, "library/index.ts"));
  const bases = { atlases: [join(root, "library")], orchard: [join(root, "garden")], grove: [join(root, "orchard")] };
  for (const [name, body] of Object.entries(DEFINITIONS)) {
    const { diagnostics } = await generate([turtle(body)], { out: join(root, name), with: bases[name] });
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    modules[name] = await import(join(root, name, "index.ts"));
  }
});

test("the output compiles strictly, a Like is not a Follow, and wrong names and values do not compile", () => {
  writeFileSync(join(root, "usage.ts"), USAGE);
  expect(typeCheck(root)).toBe("");
});

test("a module's resolvers know its types, and its values work with the stock ones", async () => {
  const { JSONResolver, Water, parse } = modules.garden;
  const payload = { "@context": [AS, "https://ex.example/ns"], type: "Water", litres: 1.5 };
  expect(await new JSONResolver().on(Water, ({ litres }) => litres).resolve(payload)).toBe(1.5);
  expect(await new TypeResolver().on(Activity, () => "activity").resolve(parse(payload))).toBe("activity");
});

test("an extension of an extension shares its types, through any number of steps", () => {
  const { garden, orchard, grove } = modules;
  const oak = grove.parse(grove.serialize(grove.Oak.create({ light: "sun", otherLight: 3 })));
  expect([garden.Plant.is(oak), orchard.Plant.is(oak), oak.light, oak.otherLight]).toEqual([true, false, "sun", [3]]);
  expect(grove.registry.get(`${EX}Water`)).toBe(garden.Water);
  expect(orchard.Soak.is(garden.Sprinkle.create())).toBe(true);
});

test("a fallback is inherited through --with, and one that names an extension's type adds that type's own", () => {
  const { Hint, Trick, serialize } = modules.orchard;
  expect(serialize(Hint.create())).toMatchObject({ type: "Note", "@type": "Hint" });
  const json = serialize(Trick.create());
  expect(json).toMatchObject({ type: "Note", "@type": ["Tip", "Trick"] });
  expect(modules.garden.Tip.is(modules.garden.parse(json))).toBe(true);
});

test("code that the first release generated is still a base for --with", () => {
  const { Atlas, parse, serialize } = modules.atlases;
  const atlas = parse(serialize(Atlas.create({ maps: 40, pages: 96 })));
  expect([modules.library.Book.is(atlas), atlas.maps, atlas.pages]).toEqual([true, 40, 96]);
});

test("jsonld.js, given only the emitted context, expands a value to the ontology's IRIs", async () => {
  const { Plant, Update, depicts, serialize } = modules.garden;
  const context = JSON.parse(readFileSync(join(root, "garden/context.jsonld"), "utf8"));
  const expand = async (value) => (await jsonld.expand({ ...serialize(value), ...context }))[0];
  const sown = "2024-05-01T10:00:00Z";
  expect(await expand(Plant.create({ exNameMap: { la: "Rosa" }, sown }))).toEqual({
    "@type": [`${EX}Plant`],
    [`${EX}name`]: [{ "@value": "Rosa", "@language": "la" }],
    [`${EX}sown`]: [{ "@list": [{ "@value": sown, "@type": "http://www.w3.org/2001/XMLSchema#dateTime" }] }],
  });
  expect(await expand(Update.create())).toEqual({ "@type": [`${EX}Update`] });
  expect((await expand(depicts.set(Note.create(), `${EX}rose`)))[`${EX}depicts`]).toEqual([{ "@id": `${EX}rose` }]);
});

test("descriptions and deprecation become TSDoc", () => {
  const text = readFileSync(join(root, "garden/types.ts"), "utf8");
  expect(text).toContain("/** A plant that somebody looks after. */\nexport interface Plant extends ASObject {");
  expect(text).toContain("/** @deprecated */\nexport const Update:");
});

test("an ontology's text stays text", () => {
  const { parseProperty, vocabulary } = modules.awkward;
  expect(globalThis.escaped).toBeUndefined();
  expect(parseProperty.definition).toMatchObject({ oneOf: [JSON.parse(`"${HOSTILE}"`)], term: '"); run("' });
  expect(vocabulary.name).toBe(JSON.parse(`"../${HOSTILE}"`));
  const files = contentsOf(join(root, "awkward"));
  expect(Object.keys(files)).toEqual([
    ".fedloom.json",
    "context.jsonld",
    "index.js",
    "index.ts",
    "properties.js",
    "properties.ts",
    "terms.json",
    "types.js",
    "types.ts",
  ]);
  expect(files["types.ts"]).not.toMatch(/^ \*.* @(deprecated|ts-|__PURE__)/m);
});

test("the output does not depend on the order of the statements, or on where the files are", async () => {
  const out = join(root, "reversed");
  await generate([turtle(DEFINITIONS.garden.split("\n").reverse().join("\n"), "elsewhere/g.ttl")], { out });
  expect(contentsOf(out)).toEqual(contentsOf(join(root, "garden")));
});

test("generated/ is current, and under 15,000 lines", async () => {
  const folder = join(projectRoot, "generated");
  const files = emitBundled((await linkBundled()).ontologies);
  expect(await writeOutputs([{ folder, files }], true)).toEqual({ changed: [], diagnostics: [] });
  expect(Object.values(contentsOf(folder)).join("").split("\n").length).toBeLessThan(15_000);
});
