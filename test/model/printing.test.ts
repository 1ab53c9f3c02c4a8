import { inspect } from "node:util";
import { Note } from "fedloom";
import { expect, test } from "vitest";
import { depicts, Plant, parse, serialize, Water } from "../../examples/garden/generated/index.js";

const water = Water.create({ litres: 1.5, object: "https://garden.example/rose" });

test.each([
  ["created", water],
  ["parsed", parse(serialize(water))],
  ["parsed, with an unknown member", parse({ ...serialize(water), "https://other.example/mood": "dry" })],
  ["spread", Water.create({ ...water, litres: 2 })],
  ["set by a descriptor", depicts.set(Note.create(), "https://garden.example/rose")],
])("console.log prints a small value in a few lines: %s", (_how, value) => {
  const lines = inspect(value, { depth: 9 }).split("\n");
  expect(lines.length).toBeLessThanOrEqual(10);
  expect(lines.join()).toContain("https://garden.example/rose");
});

test("the short form names the types, and a clone still equals its original", () => {
  expect(inspect(Plant.create())).toContain("'$is': [Plant, Object]");
  expect(structuredClone(water)).toStrictEqual(water);
});
