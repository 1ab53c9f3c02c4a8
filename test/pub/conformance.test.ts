import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const page = new URL("../../docs/conformance.md", import.meta.url);

test("each test that the conformance page cites exists", () => {
  const links = [...readFileSync(page, "utf8").matchAll(/\[([^\]]+)\]\((\.\.\/test\/[^)]+)\)/g)];
  const missing = links.filter(([, title, file]) => !readFileSync(new URL(file, page), "utf8").includes(title));
  expect(missing.map(([link]) => link)).toEqual([]);
  expect(links.length).toBeGreaterThan(100);
});
