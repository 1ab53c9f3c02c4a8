import { Activity, JSONResolver, Note, parse, registry, serialize, Update } from "fedloom";
import { defineProperty, defineType } from "fedloom/codegen/v1";
import { describe, expect, test } from "vitest";
import * as garden from "../../examples/garden/generated/index.js";
import { statementsOf } from "../support/oracle.js";
import { A, AS, AS_CONTEXT, codeOf, document } from "./support.js";

const { Plant, Water, depicts, vocabulary } = garden;
const X = "https://x.example/ns#";
const water = serialize(Water.create({ litres: 2 }));

describe("a registry", () => {
  test("knows types by IRI, and with leaves it as it is", () => {
    const wider = registry.with(vocabulary);
    expect([registry.get(Note.iri), registry.has("Note"), registry.has(Water.iri)]).toEqual([Note, false, false]);
    expect(wider.all()).toEqual([...registry.all(), Plant, Water]);
    expect([Water.is(wider.parse(water)), Water.is(parse(water))]).toEqual([true, false]);
  });

  test("passes on what is registered later", () => {
    const parent = registry.with();
    const child = parent.with();
    expect(Water.is(child.parse(water))).toBe(false);
    parent.register(vocabulary);
    expect(child.parse(water)).toEqual(Water.create({ litres: 2 }));
  });

  test("lets a subtype stand for its parent, and no other type", () => {
    const rank = defineProperty({ iri: `${X}rank`, name: "rank", datatypes: ["integer"], functional: true });
    const Ranked = defineType({ iri: `${X}Ranked`, name: "Ranked", parents: () => [Note], properties: () => [rank] });
    const own = registry.with().register(Note.iri, Ranked);
    const value = own.parse(document({ type: "Note", rank: "3" }));
    expect([own.get(Note.iri), Ranked.is(value), value.rank, serialize(value).type]).toEqual([Ranked, true, 3, "Note"]);
    expect(codeOf(() => own.register(Note.iri, Water))).toBe("unrelated-type");
  });

  test("imports a lazy vocabulary on first need, once, and again after a failure", async () => {
    let imports = 0;
    const lazy = registry.with().register(vocabulary.namespace, async () => {
      if (++imports === 1) throw new Error("offline");
      return garden;
    });
    const resolver = new JSONResolver(lazy).on(Activity, Water.is);
    expect([await resolver.resolve({ type: "Like" }), imports]).toEqual([false, 0]);
    await expect(resolver.resolve(water)).rejects.toThrow("offline");
    const byUrl = document({ type: "Water" }, vocabulary.iri);
    expect(await Promise.all([resolver.resolve(byUrl), resolver.resolve(water)])).toEqual([true, true]);
    expect([await lazy.load(Plant.iri), imports]).toEqual([Plant, 2]);
  });
});

describe("an extension", () => {
  test("has values that the stock functions write, a field added by spread too", async () => {
    const json = serialize(structuredClone({ ...Water.create(), litres: 2 }));
    expect(json).toEqual(water);
    expect(await statementsOf(json)).toContainEqual(expect.stringContaining(`${vocabulary.namespace}litres`));
  });

  test("reads and writes its property on a Note", () => {
    const note = depicts.set(Note.create(), [A, Plant.create({ species: "Ficus" })]);
    expect(garden.parse(serialize(note))).toEqual(note);
    expect([...depicts.values(note)].map(({ kind }) => kind)).toEqual(["iri", "object"]);
    expect(serialize(depicts.set(note, undefined))).toEqual(document({ type: "Note" }));
  });

  test("finds its property valid on a Note, and unexpected on a type outside its domain", () => {
    const json = serialize(depicts.set(Note.create(), A));
    expect(garden.validate(json)).toEqual([]);
    expect(garden.validate({ ...json, type: "Image" })).toMatchObject([{ code: "unexpected-property" }]);
  });

  test("leaves another vocabulary's property of the same name alone", async () => {
    const note = garden.parse(document({ type: "Note", depicts: "a mood" }, { depicts: `${X}depicts` }));
    expect(depicts.get(note)).toBeUndefined();
    const statements = await statementsOf(serialize(depicts.set(note, A)));
    expect(statements).toContain(` ${X}depicts {"@value":"a mood"}`);
    expect(statements).toContain(` ${depicts.iri} @id "${A}"`);
  });

  test("reads a member of an enumeration by its IRI or its name, and keeps any other value aside", () => {
    const oneOf = [`${X}Sun`, `${X}Shade`];
    const light = defineProperty({ iri: `${X}light`, name: "light", datatypes: ["anyURI"], oneOf, coercion: "@vocab" });
    const Bed = defineType({ iri: `${X}Bed`, name: "Bed", properties: () => [light] });
    const bed = registry.with(Bed).parse(document({ type: "Bed", light: [`${X}Sun`, "Shade", "Dark"] }));
    expect([bed.light, serialize(bed).light]).toEqual([oneOf, [...oneOf, "Dark"]]);
  });

  test("may reuse the name of a bundled type", () => {
    const Ours = defineType({ iri: `${X}Update`, name: "Update", term: "x:Update", parents: () => [Activity] });
    const { parse: read } = registry.with(Ours);
    expect(serialize(Ours.create())).toEqual({ "@context": [AS_CONTEXT, { x: X }], type: "x:Update" });
    expect(read(document({ type: "Update" }, { Update: `${X}Update` }))).toEqual(Ours.create());
    expect(read(document({ type: `${AS}Update` }))).toEqual(Update.create());
  });
});
