import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "fedloom/generator";
import { expect, test } from "vitest";
import { resolver } from "../../examples/garden/resolver.js";
import { projectRoot } from "../support/cli.js";

const garden = join(projectRoot, "examples/garden");

test("the garden example's module is current", async () => {
  const result = await generate([join(garden, "garden.ttl")], { out: join(garden, "generated"), check: true });
  expect(result).toMatchObject({ ok: true, diagnostics: [] });
}, 60_000);

test("each of its payloads reaches its callback", async () => {
  const files = readdirSync(join(garden, "payloads")).sort();
  const lines = await Promise.all(files.map((file) => resolver.resolve(readFileSync(join(garden, "payloads", file)))));
  expect(lines).toEqual([
    "Water: 1.5 litres for Ocimum basilicum",
    "Water: 12 litres for https://rooftop.example/plants/fig",
    'Note: "Il basilico si è ripreso.", depicting https://allotment.example/plants/basil',
    "Another activity: Like by https://rooftop.example/users/drip-line",
    "Unknown type, kept whole: Prune",
  ]);
});
