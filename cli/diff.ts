import type { Command } from "commander";
import { formatDiagnostic } from "../generator/diagnostic.js";
import { formatChange, isBreaking } from "../generator/diff/change.js";
import type { DiffOptions } from "../generator/diff/index.js";

interface Flags extends DiffOptions {
  readonly json?: boolean;
}

function addFolder(folder: string, folders: readonly string[] = []): string[] {
  return [...folders, folder];
}

export function addDiff(program: Command): void {
  program
    .command("diff")
    .description("list the changes between two versions of a vocabulary; a breaking one fails")
    .argument("<old>", "a definition, a folder of them, a generated folder, or -")
    .argument("<new>", "likewise")
    .option("--json", "print { compatible, changes } as JSON")
    .option("--with <dir>", "the definitions build on the extension in this folder (repeatable)", addFolder)
    .option("--name <name>", "the name that the definitions are generated with")
    .option("--base <iri>", "resolve relative IRIs against this one")
    .action(async (old: string, next: string, flags: Flags, command: Command): Promise<void> => {
      if (old === "-" && next === "-") command.error("error: only one version can come from standard input");
      const { diff } = await import("../generator/diff/index.js");
      const { changes, diagnostics } = await diff(old, next, flags);
      for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
      if (changes === undefined) {
        // Status 1 says that a change is breaking, so a version that cannot be read must not give it.
        process.exitCode = 2;
        return;
      }
      const breaking = changes.filter(isBreaking).length;
      if (flags.json) console.log(JSON.stringify({ compatible: breaking === 0, changes }, undefined, 2));
      else for (const change of changes) console.log(formatChange(change));
      console.error(
        `Changes: ${changes.length}. ${breaking === 0 ? "The new version is compatible." : `Breaking: ${breaking}.`}`,
      );
      if (breaking > 0) process.exitCode = 1;
    });
}
