import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { registry } from "fedloom";
import { expect } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { link } from "../../generator/link.js";
import { vocabularyOf } from "../../generator/load.js";

export const EX = "https://ex.example/ns#";
export const AS = "https://www.w3.org/ns/activitystreams#";

/** All on the first line, so that a test's own lines count from 1. */
const PREFIXES = Object.entries({
  ex: EX,
  as: AS,
  other: "https://other.example/terms/",
  fedloom: "urn:fedloom:",
  owl: "http://www.w3.org/2002/07/owl#",
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
}).map(([prefix, namespace]) => `@prefix ${prefix}: <${namespace}> . `);

export function turtle(body: string, file = "ex.ttl") {
  return { file, text: PREFIXES.join("") + body };
}

export async function diagnosticsOf(body: string, options = {}) {
  return (await link([turtle(body)], options)).diagnostics;
}

/** Links Turtle that must have no errors, and gives its descriptors by name, as its module would export them. */
export async function load(body: string, options = {}) {
  const { ontology, diagnostics } = await link([turtle(body)], options);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const vocabulary = vocabularyOf(ontology, bundledVocabularies);
  const { parse, serialize } = registry.with(vocabulary);
  const terms = Object.fromEntries([...vocabulary.types, ...vocabulary.properties].map((term) => [term.name, term]));
  return { terms, ontology, vocabulary, diagnostics, parse, serialize };
}

/** Every file under a folder, with its text. */
export function contentsOf(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, "utf8")]));
}
