import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { compile, run } from "../support/package.js";

const PROGRAM = `
import { Activity, Note } from "fedloom";
import { JSONResolver, Water } from "./garden/index.js";

const body = JSON.stringify({
  "@context": ["https://www.w3.org/ns/activitystreams", { g: Water.iri.replace(/Water$/, "") }],
  type: "g:Water",
  actor: "https://plot.example/ada",
  "g:litres": 1.5,
});

const result = await new JSONResolver()
  .on(Activity, () => "some other activity")
  .on(Water, (water) => {
    const litres: number | undefined = water.litres;
    // @ts-expect-error The field is a number, and not \`any\`.
    water.litres satisfies string | undefined;
    return { litres, activity: Activity.is(water), note: Note.is(water) };
  })
  .resolve(body);
console.log(JSON.stringify(result));
`;

/** In a project that has the package installed: generates a garden ontology, compiles it both ways, and runs it. */
export async function expectGardenToWork(project: string, name: string, ontology: string) {
  const folder = join(project, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "main.ts"), PROGRAM);
  await run(folder, join(project, "node_modules/.bin/fedloom"), "generate", ontology, "--out", "garden");
  await compile(folder, { module: "esnext", moduleResolution: "bundler", noEmit: true });
  await compile(folder);
  const output = await run(folder, process.execPath, "out/main.js");
  expect(JSON.parse(output)).toEqual({ litres: 1.5, activity: true, note: false });
}
