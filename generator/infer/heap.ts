import { setFlagsFromString } from "node:v8";

/**
 * Stops V8 from enlarging the heap for garbage. Nothing of a payload outlives it, but over a long run V8 would still
 * double the process's memory to collect less often. This holds for the whole process, so only a command calls it.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=20");
}
