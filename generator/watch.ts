import { once } from "node:events";
import { type FSWatcher, statSync, watch as watchPath } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type GenerateResult, generate } from "./generate.js";
import { SNAPSHOT } from "./ontology/snapshot.js";
import type { GenerateOptions } from "./options.js";
import { isWithin } from "./write/plan.js";

/** An editor saves in several steps. */
const SETTLE_MS = 100;

function observe(path: string, outputs: readonly string[], onChange: () => void): FSWatcher {
  // Editors replace a file instead of writing to it, so it is its folder that is watched.
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    return watchPath(dirname(path), (_event, name) => {
      if (name === null || name === basename(path)) onChange();
    });
  }
  const inner = outputs.filter((output) => !isWithin(output, path));
  return watchPath(path, { recursive: true }, (_event, name) => {
    if (!inner.some((output) => isWithin(output, join(path, name ?? "")))) onChange();
  });
}

/** Generates now and after each change to the files or folders, yielding each result until `signal` is aborted. */
export async function* watch(
  paths: readonly string[],
  options: GenerateOptions & { readonly signal?: AbortSignal | undefined },
): AsyncGenerator<GenerateResult, void> {
  const { out, docs, signal } = options;
  const outputs = [out, docs ?? out].map((folder) => resolve(folder));
  const events = new EventTarget();
  const watchers: FSWatcher[] = [];
  let changed = false;
  const onChange = (): void => {
    changed = true;
    events.dispatchEvent(new Event("change"));
  };
  try {
    signal?.addEventListener("abort", onChange);
    for (const path of [...paths, ...(options.with ?? []).map((folder) => join(folder, SNAPSHOT))]) {
      // A watcher's error, such as a folder that vanished, is for the next run to describe.
      watchers.push(observe(resolve(path), outputs, onChange).on("error", onChange));
    }
    while (!signal?.aborted) {
      changed = false;
      yield await generate(paths, options);
      if (!changed) await once(events, "change");
      await delay(SETTLE_MS);
    }
  } finally {
    signal?.removeEventListener("abort", onChange);
    for (const watcher of watchers) watcher.close();
  }
}
