// Writes generated/ from definitions/. With --check it only reports whether that is current.
import { fileURLToPath } from "node:url";
import { linkBundled } from "../generator/bundled.js";
import { type Diagnostic, formatDiagnostic } from "../generator/diagnostic.js";
import { emitBundled } from "../generator/emit/index.js";
import { writeOutputs } from "../generator/write/index.js";

/** Even a note fails the run: no bundled term may be guessed at, left out or renamed. */
async function generateBundled(check: boolean): Promise<readonly Diagnostic[]> {
  const { ontologies, diagnostics } = await linkBundled();
  if (diagnostics.length > 0) return diagnostics;
  const folder = fileURLToPath(new URL("../generated", import.meta.url));
  const result = await writeOutputs([{ folder, files: emitBundled(ontologies) }], check);
  if (result.diagnostics.length === 0) console.error(`generated/ is current; ${result.changed.length} files changed.`);
  return result.diagnostics;
}

for (const diagnostic of await generateBundled(process.argv.includes("--check"))) {
  console.error(formatDiagnostic(diagnostic));
  process.exitCode = 1;
}
