import { keepHeapSmall } from "../../generator/infer/heap.js";
import { infer } from "../../generator/infer/index.js";
import { registry } from "../../runtime/stock.js";

/** What one run cost. */
export interface Cost {
  readonly ms: number;
  /** The process's peak resident memory. */
  readonly megabytes: number;
  readonly payloads: number;
}

// One run in a process of its own, since peak memory never falls: run.ts FILE.
keepHeapSmall();
const start: number = performance.now();
const { payloads } = await infer(process.argv.slice(2), { registry, namespace: "https://books.example/ns#" });
const cost: Cost = { ms: performance.now() - start, megabytes: process.resourceUsage().maxRSS / 1024, payloads };
console.log(JSON.stringify(cost));
