import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadApp } from "../../runtime/node/app.js";
import { temporaryFolder } from "../support/cli.js";

function moduleOf(source: string) {
  const file = join(temporaryFolder(), "app.mjs");
  writeFileSync(file, source);
  return file;
}

test.each([
  ["export const callbacks = 1;", "invalid-app", "exports none of: default, vocabularies"],
  ["export default {};", "invalid-app", "must be a function"],
  ["export const vocabularies = [undefined];", "invalid-app", "must be an array of vocabularies"],
  ["export const registry = {};", "invalid-app", "must be a registry"],
  ["export const options = [];", "invalid-app", "must be an object"],
  ['throw new Error("No settings");', "app-failed", "could not be loaded: No settings."],
  ['export default async () => { throw "No luck"; };', "app-failed", "failed to start: No luck."],
])("refuses %s", async (source, code, message) => {
  const starting = loadApp(moduleOf(source)).then((app) => app.setUp({}));
  await expect(starting).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});

test("names a module that is not there", async () => {
  await expect(loadApp("missing.js")).rejects.toMatchObject({ code: "unreadable-file" });
});

test("takes only a function as the tear-down, since a chain of callbacks returns its table", async () => {
  const app = await loadApp(moduleOf("export default (actor) => actor.inbox;"));
  expect((await app.setUp({ inbox: {} }))()).toBeFalsy();
  expect((await app.setUp({ inbox: () => "torn down" }))()).toBe("torn down");
});
