import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import type { Benchmark, Figure } from "./measure.js";

function holds({ value, atMost = Number.POSITIVE_INFINITY, atLeast = 0 }: Figure): boolean {
  return value <= atMost && value >= atLeast;
}

function describe(figure: Figure): string {
  const { name, value, atMost, atLeast, detail } = figure;
  const bound = atMost !== undefined ? ` (at most ${atMost})` : atLeast !== undefined ? ` (at least ${atLeast})` : "";
  return `  ${holds(figure) ? "ok  " : "MISS"} ${name}: ${value.toFixed(2)}${bound}\n       ${detail}`;
}

const wanted: string[] = process.argv.slice(2);
const suites: string[] = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".bench.ts"))
  .map((file) => file.replace(".bench.ts", ""));
const unknown: string | undefined = wanted.find((name) => !suites.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${suites.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const suite of wanted.length > 0 ? wanted : suites) {
  console.log(`\n${suite}`);
  const { run }: { run: Benchmark } = await import(`./${suite}.bench.ts`);
  for (const figure of await run()) {
    console.log(describe(figure));
    if (!holds(figure)) process.exitCode = 1;
  }
}
