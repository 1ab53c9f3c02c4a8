import { readdir, readFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { formatDiagnostic, type GenerateResult, generate } from "fedloom/generator";

const here: string = relative(".", import.meta.dirname);
const definition: string = join(here, "garden.ttl");
const out: string = join(here, "generated");

const result: GenerateResult = await generate([definition], { out });
if (!result.ok) throw new Error(result.diagnostics.map(formatDiagnostic).join("\n"));
console.log(`Generated ${out} from ${definition}`);
console.log(`  types: ${result.types.join(", ")}\n  properties: ${result.properties.join(", ")}\n`);

// These import what was just generated.
const { Water, serialize } = await import("./generated/index.js");
const { resolver } = await import("./resolver.js");

console.log("Resolved each payload through its callback");
for (const file of (await readdir(join(here, "payloads"))).sort()) {
  console.log(`  ${file}\n    ${await resolver.resolve(await readFile(join(here, "payloads", file)))}`);
}

console.log("\nMade a Water, and wrote it with the context that it needs");
console.log(
  JSON.stringify(serialize(Water.create({ object: "https://rooftop.example/plants/fig", litres: 2 })), null, 2),
);
