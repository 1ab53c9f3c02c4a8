import { Option } from "commander";
import { formatDiagnostic } from "../generator/diagnostic.js";
import { FedloomError } from "../runtime/model/errors.js";
import type { Registry } from "../runtime/model/registry.js";

export function vocabularyOption(): Option {
  return new Option("--vocabulary <definition>", "also know this vocabulary (repeatable)").argParser(
    (definition: string, definitions: string[] = []) => [...definitions, definition],
  );
}

/** The bundled vocabularies, and those of some definitions. */
export async function registryWith(definitions: readonly string[] = []): Promise<Registry> {
  const { registry } = await import("../runtime/stock.js");
  if (definitions.length === 0) return registry;
  const { bundledVocabularies } = await import("../generated/vocabularies.js");
  const { loadVocabulary } = await import("../generator/load.js");
  const { vocabulary, diagnostics } = await loadVocabulary(definitions, bundledVocabularies);
  if (vocabulary !== undefined) return registry.with(vocabulary);
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  throw new FedloomError("invalid-vocabulary", `Cannot use ${definitions.join(", ")}.`);
}
