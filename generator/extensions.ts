import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Diagnostic } from "./diagnostic.js";
import { Known } from "./ontology/known.js";
import type { Ontology } from "./ontology/model.js";
import { restore, SNAPSHOT, SNAPSHOT_VERSION, type Snapshot } from "./ontology/snapshot.js";

/** The extensions that a run builds on, read back from the folders that they were generated into. */
export class Extensions {
  /** Each one's absolute folder, those that they build on in turn included. */
  readonly folders: Map<Ontology, string> = new Map();
  readonly diagnostics: Diagnostic[] = [];
  readonly #bundled: readonly Ontology[];

  constructor(bundled: readonly Ontology[]) {
    this.#bundled = bundled;
  }

  /** The bundled vocabularies with those in some folders. `path` has the folders that led here, and may not recur. */
  async knownWith(folders: readonly string[], path: readonly string[]): Promise<Known> {
    const loaded = new Set<Ontology>();
    for (const folder of folders) {
      try {
        loaded.add(await this.#load(folder, path));
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        const reason = code === "ENOENT" || code === "ENOTDIR" ? `it has no ${SNAPSHOT}` : message;
        this.diagnostics.push({
          severity: "error",
          code: "unusable-extension",
          file: folder,
          message: `This folder cannot be built on: ${reason}.`,
          suggestion: "--with takes the --out folder of another extension. Generate that extension first, or again.",
        });
      }
    }
    return new Known(this.#bundled, [...loaded]);
  }

  async #load(folder: string, path: readonly string[]): Promise<Ontology> {
    const absolute = resolve(folder);
    if (path.includes(absolute)) throw new Error("it would build on itself");
    for (const [ontology, loadedFrom] of this.folders) if (loadedFrom === absolute) return ontology;
    const snapshot: Snapshot = JSON.parse(await readFile(join(folder, SNAPSHOT), "utf8"));
    if (snapshot.version !== SNAPSHOT_VERSION) throw new Error(`its ${SNAPSHOT} is of an unknown version`);
    const bases = snapshot.imports.map((base) => join(folder, base));
    const ontology = restore(snapshot, await this.knownWith(bases, [...path, absolute]));
    this.folders.set(ontology, absolute);
    return ontology;
  }
}
