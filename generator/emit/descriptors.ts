import { constraintsInProse } from "../constraints/prose.js";
import type { OntologyClass, Term } from "../ontology/model.js";
import { docs, list, literal, object } from "./text.js";

type Datum = string | number | boolean | null;

/** The TSDoc of a term: its description, or else a label that says more than its name, and then its constraints. */
export function docsOf(term: Term, holder?: OntologyClass): ReturnType<typeof docs> {
  const { description, label, name, deprecated } = term;
  const paragraphs = [description ?? (label === name ? undefined : label), constraintsInProse(term, holder)];
  return docs(paragraphs.filter((paragraph) => paragraph !== undefined).join("\n\n") || undefined, deprecated);
}

/** A call that makes a descriptor, which a bundler may drop if nothing uses it. */
export function descriptorCall(
  factory: string,
  data: Readonly<Record<string, Datum | readonly Datum[]>>,
  references: Readonly<Record<string, string | undefined>>,
): string {
  const members = Object.entries(data).map(([key, value]) => [
    key,
    typeof value === "object" && value !== null ? list("[", value.map(literal), "]") : literal(value),
  ]);
  return `/*@__PURE__*/ ${factory}(${object({ ...Object.fromEntries(members), ...references })})`;
}
