import { constraintsInProse } from "../constraints/prose.js";
import type { OntologyClass, Term } from "../ontology/model.js";
import { type Datum, data, docs, literal, object } from "./text.js";
import type { VocabularyModule } from "./vocabulary-module.js";

/** The TSDoc of a term: its description, or else a label that says more than its name, and then its constraints. */
export function docsOf(term: Term, holder?: OntologyClass): ReturnType<typeof docs> {
  const { description, label, name, deprecated } = term;
  const paragraphs = [description ?? (label === name ? undefined : label), constraintsInProse(term, holder)];
  return docs(paragraphs.filter((paragraph) => paragraph !== undefined).join("\n\n") || undefined, deprecated);
}

/** A call that makes an extension's descriptor, which a bundler may drop if nothing uses it. */
export function descriptorCall(
  factory: string,
  definition: Readonly<Record<string, Datum | readonly Datum[]>>,
  references: Readonly<Record<string, string | undefined>>,
): string {
  return `/*@__PURE__*/ ${factory}(${object({ ...data(definition), ...references })})`;
}

/** The code for a bundled term's descriptor, which is made from its entry in the tables; none for an extension's. */
export function descriptorFromTables(module: VocabularyModule, term: Term): string | undefined {
  const entry = module.tableEntryOf(term);
  if (entry === undefined) return undefined;
  const [factory, ...name] = term.kind === "class" ? ["withCreate"] : ["accessorsIn", literal(term.name)];
  return `/*@__PURE__*/ ${module.helper(factory, "value")}(${[entry, ...name].join(", ")})`;
}
