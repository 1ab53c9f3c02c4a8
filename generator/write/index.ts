import { resolve } from "node:path";
import { FedloomError } from "../../runtime/model/errors.js";
import { type Diagnostic, hasErrors } from "../diagnostic.js";
import { listed } from "../ontology/report.js";
import { applyChanges } from "./apply.js";
import { compareFolder, type FolderChanges } from "./changes.js";
import type { OutputFile } from "./output.js";

export interface Output {
  readonly folder: string;
  readonly files: readonly OutputFile[];
}

export interface WriteResult {
  /** The files that were written or removed; with `check`, those that would have been. */
  readonly changed: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Joins the outputs that go to the same folder, since a folder has one manifest. */
function merged(outputs: readonly Output[]): Output[] {
  const byFolder = new Map<string, Output>();
  for (const { folder, files } of outputs) {
    const all = [...(byFolder.get(resolve(folder))?.files ?? []), ...files];
    byFolder.set(resolve(folder), { folder, files: [...new Map(all.map((file) => [file.path, file])).values()] });
  }
  return [...byFolder.values()];
}

function staleness({ folder }: Output, changes: FolderChanges): Diagnostic[] {
  const message = `The output is stale: ${listed(pathsOf(changes))} would change.`;
  const suggestion = "Run the same command without --check.";
  return pathsOf(changes).length === 0
    ? []
    : [{ severity: "error", code: "stale-output", file: folder, message, suggestion }];
}

function pathsOf({ write, remove }: FolderChanges): string[] {
  return [...write.map(({ path }) => path), ...remove];
}

/** Brings folders up to date, all or none; with `check`, reports those that are not. */
export async function writeOutputs(given: readonly Output[], check: boolean): Promise<WriteResult> {
  try {
    const outputs = merged(given);
    const folders = await Promise.all(outputs.map(({ folder, files }) => compareFolder(folder, files)));
    const changed = folders.flatMap(pathsOf);
    if (check)
      return {
        changed,
        diagnostics: outputs.flatMap((output, index) => staleness(output, folders[index] as FolderChanges)),
      };
    const diagnostics = folders.flatMap((changes) => changes.diagnostics);
    if (hasErrors(diagnostics)) return { changed: [], diagnostics };
    await applyChanges(folders);
    return { changed, diagnostics };
  } catch (error) {
    if (!(error instanceof FedloomError)) throw error;
    return { changed: [], diagnostics: [{ severity: "error", code: error.code, message: error.message }] };
  }
}
