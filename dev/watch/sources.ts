import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { textOrNothing } from "../files.js";
import { configFileFor, importsIn, resolveImport } from "../typescript/compiler.js";

const POLL_MS = 150;

/** Finds the files that a module reaches by its imports. A file that an import names and that is missing counts too. */
class ImportGraph {
  readonly files = new Set<string>();
  /** The imports of relative paths that lead nowhere yet. */
  readonly broken: [specifier: string, importer: string][] = [];

  constructor(entry: string) {
    this.files.add(entry).add(configFileFor(entry) ?? entry);
    for (const file of this.files) {
      if (/\.[cm]?[jt]sx?$/.test(file))
        for (const specifier of importsIn(textOrNothing(file))) this.#follow(specifier, file);
    }
  }

  #follow(specifier: string, importer: string): void {
    const file = resolveImport(specifier, importer);
    if (file !== undefined) this.files.add(file);
    else if (specifier.startsWith(".")) this.broken.push([specifier, importer]);
  }
}

function stampOf(file: string): string {
  try {
    const { mtimeMs, size } = statSync(file);
    return `${mtimeMs} ${size}`;
  } catch {
    return "missing";
  }
}

/** A text for each file, which changes when the file does. */
function stampsOf({ files, broken }: ImportGraph): Map<string, string> {
  const stamps = new Map([...files].map((file) => [file, stampOf(file)]));
  for (const [specifier, importer] of broken) {
    stamps.set(resolve(dirname(importer), specifier), resolveImport(specifier, importer) ?? "missing");
  }
  return stamps;
}

function differing(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): string[] {
  return [...after].filter(([file, stamp]) => before.get(file) !== stamp).map(([file]) => file);
}

/**
 * Yields at once with no files, and then with the files that have changed among those that a module imports. It polls,
 * since that works with every editor and every mounted folder, and an application has few files.
 */
export async function* watchSources(module: string, signal: AbortSignal): AsyncGenerator<string[]> {
  let changed: string[] = [];
  while (!signal.aborted) {
    const graph = new ImportGraph(resolve(module));
    const atStart = stampsOf(graph);
    yield changed;
    // An editor or the generator saves in several steps, so a change counts once two looks in a row agree.
    let [previous, latest] = [atStart, atStart];
    do {
      await delay(POLL_MS);
      [previous, latest] = [latest, stampsOf(graph)];
      changed = differing(atStart, latest);
    } while (!signal.aborted && (changed.length === 0 || differing(previous, latest).length > 0));
  }
}
