import { Ajv2020 } from "ajv/dist/2020.js";
import { Create, Note, Place, serialize } from "fedloom";
import { describe, expect, it } from "vitest";
import { exampleOf } from "../../generator/publish/example.js";
import { Outline } from "../../generator/publish/outline.js";
import { starterOntology } from "../../generator/publish/starter.js";
import { BIRDS, published } from "./support.js";

const { files, ontology, registry, terms } = await published(BIRDS);
const { Bird, Owl, Sighting, Survey, Update, depicts, remark } = terms;
const ajv = new Ajv2020({ strict: true }).addSchema(JSON.parse(files["schema.json"]), "birds");

const owl = Owl.create({
  id: "https://birds.example/1",
  wingspan: 0.9,
  hatched: new Date(0),
  migrates: false,
  song: "Hoot",
  songMap: { de: "Huhu" },
  diet: "mice",
  mate: "https://birds.example/2",
  ring: { serial: "A7" },
});

describe("the JSON Schema", () => {
  it("finds a type beside its fallback, as the page's example writes it", async () => {
    const starter = await published(starterOntology("recipes"));
    const check = new Ajv2020({ strict: true }).addSchema(JSON.parse(starter.files["schema.json"]), "recipes");
    const json = serialize(starter.terms.Recipe.create({ servings: 4 }));
    const verdicts = (schema) => [json, { ...json, servings: 0 }].map((each) => check.validate(schema, each));
    expect([verdicts("recipes"), verdicts("recipes#/$defs/Recipe")].flat()).toEqual([true, false, true, false]);
    const recipe = starter.ontology.classes.find(({ name }) => name === "Recipe");
    expect(exampleOf(recipe, new Outline(starter.ontology))).toMatchObject({ type: "Note", "@type": "Recipe" });
  });

  it.each([
    ["every kind of property", owl],
    ["several values of a bare property", Bird.create({ mate: [owl, "https://birds.example/2"] })],
    ["inherited properties", Sighting.create({ actor: "https://a.example/", object: owl, seenAt: new Date() })],
    ["a list of one", Survey.create({ route: Place.create({ latitude: 1 }), flockSize: 2 })],
    ["a reused name", Update.create({ to: "https://a.example/" })],
    ["a property on another vocabulary's type", Create.create({ object: depicts.set(Note.create(), owl) })],
    ["a property that takes anything", remark.set(Note.create(), [1, "two", owl])],
    ["unknown members", registry.parse({ type: ["Bird", "Dinosaur"], teeth: 0 })],
  ])("accepts what serialize writes for %s", (_title, value) => {
    ajv.validate("birds", serialize(value));
    expect(ajv.errors).toBeNull();
  });

  it.each([
    ["/wingspan", { type: "Owl", wingspan: "wide" }],
    ["/wingspan", { type: ["Dinosaur", "Bird"], wingspan: [1] }],
    ["/flockSize", { type: "Survey", flockSize: 0 }],
    ["/seenAt", { type: "Sighting", seenAt: "at dawn" }],
    ["/diet", { type: "Bird", diet: "mice" }],
    ["/diet/0", { type: "Bird", diet: ["cake"] }],
    ["/songMap/de", { type: "Bird", songMap: { de: 1 } }],
    ["/ring/serial", { type: "Bird", ring: { serial: 7 } }],
    ["/to", { type: "Bird", to: "https://a.example/" }],
    ["/object/migrates", { type: "Sighting", object: { type: "Owl", migrates: "no" } }],
    ["/object/tag/0/wingspan", { type: "Create", object: { type: "Note", tag: [{ type: "Owl", wingspan: "" }] } }],
    ["/depicts/0", { type: "Note", depicts: [5] }],
  ])("refuses a wrong %s", (path, document) => {
    expect(ajv.validate("birds", document)).toBe(false);
    expect(ajv.errors?.map(({ instancePath }) => instancePath)).toContain(path);
  });

  it("has a definition for each type, which takes its subtypes and no other", () => {
    const isBird = (value) => ajv.validate("birds#/$defs/Bird", serialize(value));
    expect([Bird.create(), owl, Sighting.create(), Note.create()].map(isBird)).toEqual([true, true, false, false]);
  });

  it("accepts the page's examples, in which validate finds nothing", () => {
    const outline = new Outline(ontology);
    for (const type of outline.types) {
      const example = exampleOf(type, outline);
      expect(ajv.validate(`birds#/$defs/${type.name}`, example), type.name).toBe(true);
      if (type.typeless) continue;
      expect(registry.validate(example).filter(({ code }) => code !== "deprecated-term")).toEqual([]);
      expect(terms[type.name].is(registry.parse(example))).toBe(true);
    }
  });
});
