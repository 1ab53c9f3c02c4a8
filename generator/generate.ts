import { relative, resolve, sep } from "node:path";
import { type Diagnostic, hasErrors } from "./diagnostic.js";
import { link } from "./link.js";
import type { Ontology } from "./ontology/model.js";
import { suggestFallbacks } from "./ontology/suggestions.js";
import type { GenerateOptions } from "./options.js";
import type { DefinitionInput } from "./read/index.js";
import { forwardersTo } from "./write/forwarders.js";
import { type Output, writeOutputs } from "./write/index.js";

/** What a run did. */
export interface GenerateResult {
  /** False if there were errors, in which case nothing was written. With `check`, stale output is an error. */
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
  /** The files that were written or removed; with `check`, those that would have been. */
  readonly changed: readonly string[];
  /** The names that the module exports its types under. */
  readonly types: readonly string[];
  /** The names of its properties' fields. */
  readonly properties: readonly string[];
}

function relativeTo(out: string, folders: ReadonlyMap<Ontology, string>): Map<Ontology, string> {
  const specifier = (folder: string): string => {
    const route = relative(resolve(out), folder).split(sep);
    return (route[0] === ".." ? route : [".", ...route]).join("/");
  };
  return new Map([...folders].map(([ontology, folder]) => [ontology, specifier(folder)]));
}

/** Generates a module from definitions, as `fedloom generate` does. Bad input is a diagnostic, never an exception. */
export async function generate(inputs: readonly DefinitionInput[], options: GenerateOptions): Promise<GenerateResult> {
  const { out, docs, check = false, onProgress } = options;
  const { ontology, sources, folders, ...linked } = await link(inputs, options);
  if (ontology === undefined) return { ok: false, ...linked, changed: [], types: [], properties: [] };

  const count = ontology.classes.length + ontology.properties.length;
  onProgress?.({ stage: "emitting", count });
  // ts-morph is slow to load, and a run with errors needs none of it.
  const { emitExtension } = await import("./emit/index.js");
  const files = emitExtension(ontology, relativeTo(out, folders));
  const outputs: Output[] = [{ folder: out, files: [...files, ...forwardersTo(files)] }];
  if (docs !== undefined) {
    onProgress?.({ stage: "publishing", count });
    const { publish } = await import("./publish/index.js");
    outputs.push({ folder: docs, files: await publish(ontology, sources) });
  }

  onProgress?.({ stage: "writing", count: outputs.flatMap((output) => output.files).length });
  const { changed, diagnostics } = await writeOutputs(outputs, check);
  return {
    ok: !hasErrors(diagnostics),
    diagnostics: [...suggestFallbacks(ontology), ...linked.diagnostics, ...diagnostics],
    changed,
    types: ontology.classes.map(({ name }) => name),
    properties: [...ontology.properties, ...ontology.restated].map(({ name }) => name),
  };
}
