import { resolve } from "node:path";
import { bundledOntologies } from "./bundled.js";
import { type Diagnostic, hasErrors } from "./diagnostic.js";
import { Extensions } from "./extensions.js";
import { FEDLOOM, modernised } from "./ontology/iri.js";
import { linkSources } from "./ontology/link.js";
import type { Ontology, Term } from "./ontology/model.js";
import type { GenerateOptions } from "./options.js";
import { type DefinitionInput, readDefinitions, type Source } from "./read/index.js";

export interface LinkResult {
  /** Absent if there were errors. */
  readonly ontology: Ontology | undefined;
  readonly sources: readonly Source[];
  /** The absolute folders of the extensions that it builds on. */
  readonly folders: ReadonlyMap<Ontology, string>;
  readonly diagnostics: readonly Diagnostic[];
}

const NOTHING_DEFINED: Diagnostic = {
  severity: "error",
  code: "no-definitions",
  message: "The definitions declare no class and no property, other than those of RDF and OWL themselves.",
  suggestion: "Declare each term, as in: garden:Plant a owl:Class .",
};

const SEVERITIES: readonly Diagnostic["severity"][] = ["note", "warning", "error"];

/** Errors come last, where a terminal leaves them in view, and each kind in the order of its file. */
function inOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const files = [...new Set(diagnostics.map(({ file }) => file))];
  return diagnostics.toSorted(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0),
  );
}

/** A contradiction in a class that `--only` left out does not stop the rest from being generated. */
function excusedIfLeftOut(diagnostic: Diagnostic, ontology: Ontology | undefined): Diagnostic {
  const isContradiction = ["subclass-cycle", "disjoint-with-ancestor"].includes(diagnostic.code);
  const isLeftOut = isContradiction && ontology?.classes.every(({ iri }) => iri !== diagnostic.term);
  return isLeftOut ? { ...diagnostic, severity: "warning" } : diagnostic;
}

/** The earlier properties that the definitions give a meaning of their own, with `fedloom:overrides true`. */
function overriddenIn(sources: readonly Source[]): string[] {
  const statements = sources.flatMap(({ quads }) =>
    quads.filter(({ predicate }) => predicate === `${FEDLOOM}overrides`),
  );
  return statements.flatMap(({ subject, object }) =>
    typeof object === "object" && object.value === "true" ? subject : [],
  );
}

/** Reads definitions and links them into one ontology; with `standalone`, as if nothing were bundled. */
export async function link(
  inputs: readonly DefinitionInput[],
  options: Partial<GenerateOptions> & { readonly standalone?: boolean } = {},
): Promise<LinkResult> {
  const { out, onProgress } = options;
  onProgress?.({ stage: "reading" });
  const extensions = new Extensions(options.standalone ? [] : await bundledOntologies());
  const known = await extensions.knownWith(options.with ?? [], out === undefined ? [] : [resolve(out)]);
  const earlierTerm = (iri: string, name?: string): Term | undefined => known.meantBy(modernised(iri), name);
  const isDefined = (iri: string): boolean => earlierTerm(iri) !== undefined;
  const read = await readDefinitions(inputs, { ...options, isDefined, earlierTerm });
  const { sources } = read;

  onProgress?.({ stage: "linking", count: sources.reduce((sum, { quads }) => sum + quads.length, 0) });
  const linked = linkSources(sources, known.without(overriddenIn(sources)), options);
  const [ontology] = linked.ontologies;
  if (ontology !== undefined) ontology.contexts = read.contexts;
  const early = [...extensions.diagnostics, ...read.diagnostics];
  // What an unreadable file would have defined is not worth a message of its own.
  const found = linked.diagnostics.filter(({ code }) => !hasErrors(early) || code !== "unknown-ontology");
  const diagnostics = [...early, ...found.map((each) => excusedIfLeftOut(each, ontology))];
  if (ontology === undefined && !hasErrors(early)) diagnostics.push({ ...NOTHING_DEFINED, file: sources[0]?.file });
  return {
    ontology: hasErrors(diagnostics) ? undefined : ontology,
    sources,
    folders: extensions.folders,
    diagnostics: inOrder(diagnostics),
  };
}
