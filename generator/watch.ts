import { once } from "node:events";
import { existsSync, type FSWatcher, statSync, watch as watchPath } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type GenerateResult, generate } from "./generate.js";
import { SNAPSHOT } from "./ontology/snapshot.js";
import type { GenerateOptions } from "./options.js";
import { isWithin } from "./write/changes.js";

/** An editor saves in several steps. */
const SETTLE_MS = 100;

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** Editors and Git replace files and folders instead of writing to them, so a path is watched from above. */
function observeEntry(path: string, onChange: () => void): FSWatcher {
  const folder = dirname(path);
  if (!isFolder(folder) && folder !== path) return observeEntry(folder, onChange);
  // The folder's own name is reported when it is moved or removed.
  const names = [null, basename(path), basename(folder)];
  return watchPath(folder, (_event, name) => {
    if (names.includes(name)) onChange();
  });
}

function observeContents(folder: string, outputs: readonly string[], onChange: () => void): FSWatcher {
  const inner = outputs.filter((output) => !isWithin(output, folder));
  return watchPath(folder, { recursive: true }, (_event, name) => {
    if (!inner.some((output) => isWithin(output, join(folder, name ?? "")))) onChange();
  });
}

function observe(path: string, outputs: readonly string[], onChange: () => void): FSWatcher[] {
  const contents = isFolder(path) ? [observeContents(path, outputs, onChange)] : [];
  // A watcher's error, such as a folder that vanished, is for the next run to describe.
  return [observeEntry(path, onChange), ...contents].map((watcher) => watcher.on("error", onChange));
}

/** Generates now and after each change to the files or folders, yielding each result until `signal` is aborted. */
export async function* watch(
  paths: readonly string[],
  options: GenerateOptions & { readonly signal?: AbortSignal | undefined },
): AsyncGenerator<GenerateResult, void> {
  const { out, docs, signal } = options;
  const outputs = [out, docs ?? out].map((folder) => resolve(folder));
  const contexts = Object.values(options.contexts ?? {}).filter((input) => typeof input === "string");
  const watched = [...paths, ...contexts, ...(options.with ?? []).map((folder) => join(folder, SNAPSHOT))];
  const events = new EventTarget();
  let watchers: FSWatcher[] = [];
  let changed = false;
  const onChange = (): void => {
    changed = true;
    events.dispatchEvent(new Event("change"));
  };
  try {
    signal?.addEventListener("abort", onChange);
    while (!signal?.aborted) {
      // Anew for each run, since a watcher stays with a folder that has been replaced.
      for (const watcher of watchers) watcher.close();
      watchers = watched.flatMap((path) => observe(resolve(path), outputs, onChange));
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
