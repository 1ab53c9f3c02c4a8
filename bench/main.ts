import { spawnSync } from "node:child_process";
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

const [only] = wanted.length === 1 ? wanted : [];
if (only !== undefined) {
  console.log(`\n${only} (Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model})`);
  const { run }: { run: Benchmark } = await import(`./${only}.bench.ts`);
  for (const figure of await run()) {
    console.log(describe(figure));
    if (!holds(figure)) process.exitCode = 1;
  }
} else {
  // Each suite gets a process of its own, so that none inherits another's heap, or the globals that a peer has patched.
  for (const suite of wanted.length > 0 ? wanted : suites) {
    const { status } = spawnSync(process.execPath, [...process.execArgv, import.meta.filename, suite], {
      stdio: "inherit",
    });
    if (status !== 0) process.exitCode = 1;
  }
}
