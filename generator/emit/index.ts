import { emitBundledConstraints } from "../constraints/emit.js";
import type { Ontology } from "../ontology/model.js";
import { snapshotOf } from "../ontology/snapshot.js";
import { jsonText, type OutputFile } from "../write/output.js";
import { contextOf } from "./context.js";
import { addRegistry, entryModule } from "./entry.js";
import { bundledLayout, extensionLayout, type Layout, TERM_MODULES } from "./layout.js";
import { Module } from "./module.js";
import { emitProperties } from "./properties.js";
import { emitServedContexts } from "./served-contexts.js";
import { Tables } from "./tables.js";
import { docs, list } from "./text.js";
import { emitTypes } from "./types.js";
import { VocabularyModule } from "./vocabulary-module.js";

function termFiles(ontology: Ontology, layout: Layout): OutputFile[] {
  const context = { path: "context.jsonld", text: jsonText(contextOf(ontology)) };
  return [emitTypes(ontology, layout), emitProperties(ontology, layout), context];
}

/** An extension's folder. `folders` has those of the extensions that it builds on, relative to its own. */
export function emitExtension(ontology: Ontology, folders: ReadonlyMap<Ontology, string>): OutputFile[] {
  const layout = extensionLayout(folders);
  const entry = entryModule(ontology, layout);
  addRegistry(entry);
  const served = ontology.contexts ? [emitServedContexts(ontology.contexts, layout)] : [];
  return [entry.print(), ...termFiles(ontology, layout), ...served, snapshotOf(ontology, folders)];
}

/** A bundled vocabulary's `index.ts`: every term, and the `vocabulary` from the tables. */
function bundledEntry(ontology: Ontology, layout: Layout): OutputFile {
  const module = new VocabularyModule("index.ts", ontology, layout, ["vocabulary"]);
  for (const file of Object.values(TERM_MODULES)) module.reexport(`./${file}`);
  module.constant({
    name: "vocabulary",
    docs: docs(ontology.description ?? ontology.title),
    type: module.helper("Vocabulary"),
    initializer: module.tableEntryOf(ontology) as string,
  });
  return module.print();
}

/** The package's own `generated/`: a folder for each vocabulary, and four modules over them all. */
export function emitBundled(ontologies: readonly Ontology[]): OutputFile[] {
  const terms = new Module("terms.ts");
  const all = new Module("vocabularies.ts");
  const tables = new Tables(ontologies);
  const layout = bundledLayout(tables);
  const vocabularies = ontologies.map((each) => all.import(tables.constantOf(each), "./tables.js", "value", "tables"));
  all.constant({
    name: "bundledVocabularies",
    docs: docs("The vocabularies that come with fedloom."),
    type: `readonly ${all.import("Vocabulary", "../runtime/model/bundled.js", "type", "fedloom")}[]`,
    initializer: list("[", vocabularies, "]"),
  });
  const folders = ontologies.flatMap((ontology) => {
    for (const file of Object.values(TERM_MODULES)) terms.reexport(`./${ontology.name}/${file}`);
    const files = [bundledEntry(ontology, layout), ...termFiles(ontology, layout)];
    return files.map(({ path, text }) => ({ path: `${ontology.name}/${path}`, text }));
  });
  return [...folders, tables.print(), terms.print(), all.print(), emitBundledConstraints(ontologies)];
}
