import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { bundledOntologies } from "../bundled.js";
import type { Diagnostic } from "../diagnostic.js";
import { Extensions } from "../extensions.js";
import { link } from "../link.js";
import { termsOf } from "../ontology/known.js";
import type { Ontology, Term } from "../ontology/model.js";
import { SNAPSHOT } from "../ontology/snapshot.js";
import type { GenerateOptions } from "../options.js";
import type { DefinitionInput } from "../read/index.js";
import { type Change, CODE, isBreaking, NEITHER } from "./change.js";
import { compareClasses } from "./classes.js";
import { compareConstraints } from "./constraints.js";
import { compareProperties } from "./properties.js";
import { compareTerms, compareVocabularies, reportRemoved } from "./terms.js";
import { Versions } from "./versions.js";

/** How definitions are read and named, as for `generate`. A generated folder has all that in it already. */
export type DiffOptions = Pick<GenerateOptions, "with" | "base" | "name">;

export interface DiffResult {
  /** Each change, the breaking ones first. Absent if a version could not be read. */
  readonly changes: readonly Change[] | undefined;
  /** The errors and warnings from reading the two versions. */
  readonly diagnostics: readonly Diagnostic[];
}

/** The generated folder that an input is, or whose `terms.json` it is. */
function generatedFolderOf(input: DefinitionInput): string | undefined {
  if (typeof input !== "string") return undefined;
  const folder = basename(input) === SNAPSHOT ? dirname(input) : input;
  return input !== "-" && existsSync(join(folder, SNAPSHOT)) ? folder : undefined;
}

async function readVersion(
  input: DefinitionInput,
  options: DiffOptions,
): Promise<{ ontology: Ontology | undefined; diagnostics: readonly Diagnostic[] }> {
  const folder = generatedFolderOf(input);
  if (folder === undefined) return link([input], options);
  const reader = new Extensions(await bundledOntologies());
  const [ontology] = (await reader.knownWith([folder], [])).extensions;
  const diagnostics = reader.diagnostics.map((diagnostic) => ({
    ...diagnostic,
    message: diagnostic.message.replace("built on", "compared"),
    suggestion: "Generate it again. A folder that was generated --with others needs those in their places.",
  }));
  return { ontology: diagnostics.length > 0 ? undefined : ontology, diagnostics };
}

function compare(versions: Versions, old: Term, term: Term): void {
  if (old.kind === "class" && term.kind === "class") compareClasses(versions, old, term);
  if (old.kind === "property" && term.kind === "property") compareProperties(versions, old, term);
  compareConstraints(versions, old, term);
}

/** The changes from one linked vocabulary to another, the breaking ones first. */
export function changesBetween(before: Ontology, after: Ontology, bundled: readonly Ontology[]): Change[] {
  const versions = new Versions(before, after, bundled);
  compareVocabularies(versions);
  for (const old of termsOf(before)) {
    const term = versions.successorOf(old);
    if (term === undefined) reportRemoved(versions, old);
    else {
      compareTerms(versions, old, term);
      compare(versions, old, term);
    }
  }
  for (const term of termsOf(after)) {
    const earlier = versions.predecessorOf(term);
    if (earlier?.ontology === before) continue;
    versions.add("added-term", term, NEITHER, `The ${term.kind} ${versions.show(term)} is added.`);
    // A class that is defined again takes over the documents of the earlier one.
    if (earlier !== undefined) compare(versions, earlier, term);
  }
  for (const property of versions.missingFrom([...after.restated, ...after.properties], before.restated)) {
    versions.add("moved-term", property, CODE, `${versions.show(property)} is no longer exported by this module.`);
  }
  return versions.changes.toSorted((a, b) => Number(isBreaking(b)) - Number(isBreaking(a)));
}

/** Compares two versions of a vocabulary. Each is a definition, a folder of them, or a generated folder. */
export async function diff(
  old: DefinitionInput,
  next: DefinitionInput,
  options: DiffOptions = {},
): Promise<DiffResult> {
  const [before, after] = [await readVersion(old, options), await readVersion(next, options)];
  const diagnostics = [...before.diagnostics, ...after.diagnostics].filter(({ severity }) => severity !== "note");
  if (!before.ontology || !after.ontology) return { changes: undefined, diagnostics };
  return { changes: changesBetween(before.ontology, after.ontology, await bundledOntologies()), diagnostics };
}
