import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Activity, registry } from "fedloom";
import { expect, test } from "vitest";
import * as builtIn from "../../runtime/pub/effects/built-in.js";
import { projectRoot } from "../support/cli.js";

const folder = join(projectRoot, "runtime/pub");
const sources = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => ({ file, text: readFileSync(join(folder, file), "utf8").replace(/\/\*.*?\*\/|\/\/ .*?\n/gs, "") }));

/** The only places outside the table that ask what type an activity has, and why each must. */
const EXCEPTIONS = {
  "outbox/draft.ts: Question": "A poll is an activity by its type, but is posted as an object.",
  "values/checks.ts: Activity": "It tells activities from objects, before any entry is looked for.",
};

test("no file outside the table of side effects branches on an activity's type", () => {
  const names = registry
    .all()
    .filter((type) => type.isOrExtends(Activity))
    .map(({ name }) => name);
  // A type may be named to make a value or to annotate one. Any other use of it, or of its name as text, is a test.
  const asValue = (name) =>
    new RegExp(
      `\\b${name}\\.(?!create\\b)\\w|(?:[=!]== |case |includes\\()"${name}"|(?:extends|Extends|ExtendedBy)\\(${name}\\)|[[,] ?${name}\\]`,
    );
  const found = sources
    .filter(({ file }) => !file.startsWith("effects/activities/"))
    .flatMap(({ file, text }) => names.filter((name) => asValue(name).test(text)).map((name) => `${file}: ${name}`));
  expect(names.length).toBeGreaterThan(25);
  expect(found.sort()).toEqual(Object.keys(EXCEPTIONS).sort());
});

test("each entry of the table stands in the file of its type, and is listed once", () => {
  const homes = Object.values(builtIn).map(
    ({ type }) => `effects/activities/${type.name.replace("Tentative", "").toLowerCase()}.ts`,
  );
  const files = sources.map(({ file }) => file).filter((file) => file.startsWith("effects/activities/"));
  expect([...new Set(homes)].sort()).toEqual(files.sort());
  expect(new Set(Object.values(builtIn).map(({ type }) => type)).size).toBe(homes.length);
});

test("the outbox does not import the inbox", () => {
  const outbox = sources.filter(({ file }) => file.startsWith("outbox/"));
  expect(outbox.length).toBeGreaterThan(5);
  expect(outbox.filter(({ text }) => text.includes("/inbox/")).map(({ file }) => file)).toEqual([]);
});
