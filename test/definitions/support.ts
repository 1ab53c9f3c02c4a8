import { readFileSync } from "node:fs";
import { bundledOntologies } from "../../generator/bundled.js";
import { corpusPath } from "../support/corpus.js";

export const ontologies = await bundledOntologies();
export const classes = ontologies.flatMap((ontology) => ontology.classes);
export const properties = ontologies.flatMap((ontology) => ontology.properties);

export function readCorpus(path: string) {
  return readFileSync(corpusPath(path), "utf8");
}

/** Fails on a difference that has no reason, and on a reason whose difference is gone. */
export function listed(reasons: Record<string, string[]>) {
  return Object.values(reasons).flat().sort();
}
