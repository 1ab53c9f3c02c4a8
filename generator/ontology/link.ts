import { linkConstraints } from "../constraints/link.js";
import { reportUnreadShacl } from "../constraints/shacl.js";
import { graphWithShapes } from "../constraints/shapes.js";
import type { Diagnostic } from "../diagnostic.js";
import type { Source } from "../read/source.js";
import { looksPublished } from "./annotations.js";
import { checkCycles, checkDisjointness } from "./check.js";
import { linkClasses } from "./classes.js";
import { type Declaration, declarationsIn, headersOf } from "./declarations.js";
import { linkEquivalents } from "./equivalence.js";
import { linkFallbacks } from "./fallbacks.js";
import { placeFields } from "./fields.js";
import { append } from "./graph.js";
import { ontologyOf } from "./header.js";
import { compareText, FEDLOOM, isAbsolute } from "./iri.js";
import type { Known } from "./known.js";
import { Linker } from "./linker.js";
import type { Ontology, Term } from "./model.js";
import { assignNames } from "./names.js";
import { linkProperties } from "./properties.js";
import { keepOnly, termNamed } from "./selection.js";
import { reportStrayStatements } from "./stray.js";
import { reportUndeclared } from "./undeclared.js";
import { reportConstructs } from "./unmodelled.js";

/** What to call things, and which to keep. */
export interface LinkOptions {
  /** The vocabulary's name, which is also its prefix unless the ontology prefers one. */
  readonly name?: string | undefined;
  /** TypeScript names by term: an IRI, a name with its prefix, or a local name. Names on the wire stay as they are. */
  readonly rename?: Readonly<Record<string, string>> | undefined;
  /** Generates only these terms and what they need. */
  readonly only?: readonly string[] | undefined;
}

export interface Linked {
  readonly ontologies: readonly Ontology[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Links sources into one vocabulary or, with `byFile`, into one for each file, all sharing one set of names. */
export function linkSources(
  sources: readonly Source[],
  known: Known,
  options: LinkOptions & { readonly byFile?: boolean } = {},
): Linked {
  const linker = new Linker(graphWithShapes(sources, known), known);
  const groups = new Map<string, Declaration[]>();
  for (const declaration of declarationsIn(linker.graph, known)) {
    append(groups, (options.byFile && linker.graph.placeOf(declaration.iri)?.file) || "", declaration);
  }
  // An ontology with no terms is usually a mistake, so one that is meant to have none says so.
  const isMeantEmpty = headersOf(linker.graph).some((header) => linker.graph.isTrue(header, `${FEDLOOM}empty`));
  if (groups.size === 0 && isMeantEmpty) groups.set("", []);
  const ontologies = [...groups.values()].map((declarations) => declare(linker, declarations, options.name));
  const classes = (): Ontology["classes"] => ontologies.flatMap((ontology) => ontology.classes);

  const restrictions = linkClasses(linker, classes());
  checkCycles(linker, classes());
  linkEquivalents(linker);
  linkFallbacks(linker, classes());
  linkProperties(
    linker,
    ontologies.flatMap(({ properties }) => properties),
    restrictions,
  );
  checkDisjointness(linker, classes());
  const shaped = linkConstraints(linker, restrictions);
  placeFields(linker, ontologies, [...restrictions, ...shaped]);
  assignNames(linker, ontologies, renamesOf(linker, options.rename ?? {}));
  reportStrayStatements(linker);
  reportConstructs(linker);
  reportUndeclared(linker, ontologies);
  reportUnreadShacl(linker);

  const only = options.only?.flatMap((name) => termNamed(linker, name, "--only") ?? []);
  for (const ontology of ontologies) {
    if (only !== undefined) keepOnly(linker, ontology, only);
    sortByName(ontology);
  }
  return { ontologies, diagnostics: linker.report.diagnostics() };
}

function declare(linker: Linker, declarations: readonly Declaration[], name: string | undefined): Ontology {
  const { graph, known, report } = linker;
  const iris = declarations.map(({ iri }) => iri);
  const ontology = ontologyOf(graph, known, iris, name);
  for (const { iri, kinds } of declarations) {
    const earlier = known.get(iri);
    const about = { at: graph.placeOf(iri), term: iri };
    if (!isAbsolute(iri)) {
      const suggestion = "Write its IRI in full, or give the file a base: @base <https://example.com/ns> .";
      report.add("error", { ...about, code: "relative-iri", message: `<${iri}> is not an absolute IRI.`, suggestion });
    }
    if (kinds.some((kind) => kind !== (earlier?.kind ?? kinds[0]))) {
      const message = `${graph.show(iri)} is defined both as a class and as a property.`;
      const lenient = looksPublished(graph) && earlier === undefined;
      const suggestion = lenient ? "Only the class is generated." : "Give one of the two another IRI.";
      report.add(lenient ? "warning" : "error", { ...about, code: "name-clash", message, suggestion });
    }
    if (earlier?.kind === "property") ontology.restated.push(earlier);
    else if (kinds.includes("class")) linker.addClass(iri, ontology);
    else linker.addProperty(iri, ontology);
    if (earlier !== undefined) {
      const message = `These terms are defined already. Their types extend the earlier ones, and their properties stay as they were`;
      report.gather("note", { ...about, code: "already-defined", message }, graph.show(iri));
    }
  }
  return ontology;
}

function renamesOf(linker: Linker, renames: Readonly<Record<string, string>>): Map<Term, string> {
  return new Map(
    Object.entries(renames).flatMap(([text, name]): [Term, string][] => {
      const term = termNamed(linker, text, "--rename");
      return term === undefined ? [] : [[term, name]];
    }),
  );
}

function sortByName(ontology: Ontology): void {
  const byName = (a: Term, b: Term): number => compareText(a.name, b.name) || compareText(a.iri, b.iri);
  for (const terms of [ontology.classes, ontology.properties, ontology.common, ontology.restated]) terms.sort(byName);
  for (const type of ontology.classes) {
    for (const terms of [type.parents, type.properties, type.without, type.disjointWith]) terms.sort(byName);
    // A reader looks for the vocabulary's own properties before those that others add.
    type.properties.sort((a, b) => Number(a.ontology !== ontology) - Number(b.ontology !== ontology));
  }
}
