import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { projectRoot, temporaryFolder } from "../support/cli.js";

test("the side effect in CONTRIBUTING works as one new file and one line", async () => {
  const [, code] = /### A side effect.*?```js\n(.*?)```/s.exec(
    readFileSync(join(projectRoot, "CONTRIBUTING.md"), "utf8"),
  );
  const [home, file] = [join(projectRoot, "runtime/pub/effects/activities"), join(temporaryFolder(), "join.ts")];
  writeFileSync(
    file,
    code.replace(/"(\.[^"]+)\.js"/g, (_, path) => JSON.stringify(join(home, `${path}.ts`))),
  );
  vi.doMock("../../runtime/pub/effects/built-in.js", async (original) => ({
    ...(await original()),
    ...(await import(file)),
  }));

  const { createWorld } = await import("./world.js");
  const { alice, carol, items, delivered } = await createWorld();
  const request = await carol.send(alice, "Join", alice.id);
  expect([await items(alice, "members"), (await delivered()).map(({ json }) => json.type)]).toEqual([
    [carol.id],
    ["Accept"],
  ]);
  await carol.send(alice, "Undo", request.id);
  expect(await items(alice, "members")).toEqual([]);
});
