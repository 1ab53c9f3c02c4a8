import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const page = new URL("../../docs/conformance.md", import.meta.url);

test("each test that the conformance page cites exists", () => {
  const missing = [];
  const labels = [];
  for (const row of readFileSync(page, "utf8").split("\n")) {
    const [, label] = /^\| ([RS]\d+) /.exec(row) ?? [];
    for (const [, text, file] of row.matchAll(/\[([^\]]+)\]\((\.\.\/test\/[^)]+)\)/g)) {
      const source = readFileSync(new URL(file, page), "utf8");
      if (label ? !new RegExp(`\\b${label}[:, ]`).test(source) : !source.includes(text))
        missing.push([label ?? text, file]);
      if (label) labels.push(label);
    }
  }
  expect(missing).toEqual([]);
  expect(new Set(labels).size).toBe(16 + 14);
});
