import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const page = new URL("../../docs/conformance.md", import.meta.url);

test("each test that the conformance page cites exists", () => {
  const citations = [...readFileSync(page, "utf8").matchAll(/“([^”]+)” in `([^`]+)`/g)];
  const textOf = (file: string) => readFileSync(new URL(`../test/${file}.test.ts`, page), "utf8");
  const missing = citations.filter(([, title, file]) => !textOf(file).includes(title));
  expect(missing.map(([citation]) => citation)).toEqual([]);
  expect(citations.length).toBeGreaterThan(100);
});
