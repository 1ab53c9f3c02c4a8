import { readdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { formatDiagnostic, hasErrors } from "./diagnostic.js";
import { compareText } from "./ontology/iri.js";
import { Known } from "./ontology/known.js";
import { type Linked, linkSources } from "./ontology/link.js";
import type { Ontology } from "./ontology/model.js";
import { readDefinitions } from "./read/index.js";

const bundled: WeakSet<Ontology> = new WeakSet();

export function isBundled(ontology: Ontology): boolean {
  return bundled.has(ontology);
}

/** Links the package's own definitions together, one vocabulary a file. */
export async function linkBundled(): Promise<Linked> {
  // By the package's name, since the build moves this module.
  const folder = join(dirname(createRequire(import.meta.url).resolve("fedloom/package.json")), "definitions");
  const names = (await readdir(folder)).filter((name) => /\.(?:ttl|jsonld)$/.test(name)).sort(compareText);
  const read = await readDefinitions(names.map((name) => join(folder, name)));
  const linked = linkSources(read.sources, new Known(), { byFile: true });
  for (const ontology of linked.ontologies) bundled.add(ontology);
  return {
    ontologies: linked.ontologies.toSorted((a, b) => compareText(a.name, b.name)),
    diagnostics: [...read.diagnostics, ...linked.diagnostics],
  };
}

let linked: Promise<Linked> | undefined;

/** What every extension is linked against. They are read once in a process. */
export async function bundledOntologies(): Promise<readonly Ontology[]> {
  linked ??= linkBundled();
  const { ontologies, diagnostics } = await linked;
  if (hasErrors(diagnostics)) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
  return ontologies;
}
