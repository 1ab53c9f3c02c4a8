import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Cost } from "./infer/run.js";
import { type Figure, median } from "./measure.js";

const SIZES: readonly number[] = [20_000, 200_000];
const ROUNDS = 3;
/** The peak of one and the same run varies by a few percent, so "no more memory" is taken as within a tenth. */
const SAME_MEMORY = 1.1;
const CONTEXT: readonly unknown[] = [
  "https://www.w3.org/ns/activitystreams",
  { stars: "https://books.example/ns#stars" },
];

/** Each has its own ids and text, and a table with a key of its own, so that nothing of it could be kept for free. */
function activityOf(index: number): object {
  const actor = `https://books.example/users/${index % 97}`;
  const book = { type: "Edition", name: `Book ${index}`, pages: index % 900 };
  const object = { type: "Review", attributedTo: actor, content: `Review ${index}`, stars: index % 5, book };
  return { id: `${actor}/${index}`, type: "Create", actor, object, votes: { [`reader${index}`]: 1 } };
}

const FORMS: Readonly<Record<string, (activities: object[]) => string>> = {
  "JSON Lines": (activities) => activities.map((each) => JSON.stringify({ "@context": CONTEXT, ...each })).join("\n"),
  "an outbox": (orderedItems) => JSON.stringify({ "@context": CONTEXT, type: "OrderedCollection", orderedItems }),
};

function costOf(file: string): Cost {
  const script = fileURLToPath(new URL("infer/run.ts", import.meta.url));
  return JSON.parse(execFileSync(process.execPath, ["--import", "tsx", script, file], { encoding: "utf8" }));
}

/** The sizes take turns, so that a change in the machine's speed falls on both alike. */
function scaling(form: string, write: (activities: object[]) => string, folder: string): Figure[] {
  const fileOf = (size: number): string => join(folder, `${size}.json`);
  for (const size of SIZES) writeFileSync(fileOf(size), write(Array.from({ length: size }, (_, at) => activityOf(at))));
  const rounds = Array.from({ length: ROUNDS }, () => SIZES.map((size) => costOf(fileOf(size))));
  function figure(what: string, key: "ms" | "megabytes", unit: string, atMost: number): Figure {
    const medians = SIZES.map((_size, index) => median(rounds.map((round) => round[index]?.[key] ?? Number.NaN)));
    const [small = 0, large = 0] = medians;
    const detail = medians.map((each, at) => `${rounds[0]?.[at]?.payloads} payloads: ${each.toFixed(0)} ${unit}`);
    return {
      name: `${what} for ten times the payloads, as ${form}`,
      value: large / small,
      atMost,
      detail: detail.join(", "),
    };
  }
  return [figure("time", "ms", "ms", 12), figure("peak memory", "megabytes", "MB", SAME_MEMORY)];
}

export async function run(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-bench-"));
  try {
    return Object.entries(FORMS).flatMap(([form, write]) => scaling(form, write, folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
