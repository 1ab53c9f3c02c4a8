import { formatDiagnostic, generate } from "../../generator/index.js";
import { ontologyOf } from "./ontology.js";

/** What one run cost, beyond loading the generator and the bundled vocabularies. */
export interface Cost {
  readonly ms: number;
  /** How far the process's peak resident memory rose. */
  readonly megabytes: number;
  readonly terms: number;
}

// One run in a process of its own, since peak memory never falls: run.ts DEFINITION FOLDER.
const [definition = "", out = ""] = process.argv.slice(2);
await generate([{ file: "warm-up.ttl", text: ontologyOf(50) }], { out, check: true });
const before: number = process.resourceUsage().maxRSS;
const start: number = performance.now();
const { ok, diagnostics, types, properties } = await generate([definition], { out });
const cost: Cost = {
  ms: performance.now() - start,
  megabytes: (process.resourceUsage().maxRSS - before) / 1024,
  terms: types.length + properties.length,
};
if (!ok) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
console.log(JSON.stringify(cost));
