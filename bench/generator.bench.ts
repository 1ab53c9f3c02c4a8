import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { corpusPath, hasCorpus } from "./corpus.js";
import { ontologyOf } from "./generator/ontology.js";
import type { Cost } from "./generator/run.js";
import { type Figure, median } from "./measure.js";
import { typeCheck } from "./type-check.js";

const SIZES: readonly number[] = [2_000, 20_000];
const ROUNDS = 3;

function costOf(definition: string, out: string): Cost {
  const script = fileURLToPath(new URL("generator/run.ts", import.meta.url));
  rmSync(out, { recursive: true, force: true });
  return JSON.parse(execFileSync(process.execPath, ["--import", "tsx", script, definition, out], { encoding: "utf8" }));
}

/** The sizes take turns, so that a change in the machine's speed falls on both alike. */
function scaling(folder: string): Figure[] {
  const fileOf = (size: number): string => join(folder, `${size}.ttl`);
  for (const size of SIZES) writeFileSync(fileOf(size), ontologyOf(size));
  const costs = Array.from({ length: ROUNDS }).flatMap(() =>
    SIZES.map((size) => costOf(fileOf(size), join(folder, "out"))),
  );
  function figure(what: string, key: "ms" | "megabytes", unit: string): Figure {
    const medians = SIZES.map((size) => median(costs.filter(({ terms }) => terms === size).map((cost) => cost[key])));
    const [small = 0, large = 0] = medians;
    const detail = SIZES.map((size, index) => `${size} terms: ${medians[index]?.toFixed(0)} ${unit}`).join(", ");
    return { name: `${what} for ten times the terms`, value: large / small, atMost: 12, detail };
  }
  return [figure("time", "ms", "ms"), figure("growth in peak memory", "megabytes", "MB")];
}

function schemaOrg(folder: string): Figure[] {
  const out = join(folder, "schema");
  const { ms, megabytes, terms } = costOf(corpusPath("vocabularies/other/schemaorg-current-https.ttl"), out);
  const start = performance.now();
  const complaints = typeCheck(out);
  const seconds = (performance.now() - start) / 1000;
  if (complaints !== "") throw new Error(complaints);
  return [
    {
      name: "seconds to generate schema.org",
      value: ms / 1000,
      detail: `${terms} terms, ${megabytes.toFixed(0)} MB more at the peak`,
    },
    { name: "seconds to type-check schema.org", value: seconds, detail: "tsc under strict, with the runtime's source" },
  ];
}

export async function run(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-bench-"));
  try {
    if (!hasCorpus) console.log("  schema.org is left out: there is no corpus.");
    return [...scaling(folder), ...(hasCorpus ? schemaOrg(folder) : [])];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
