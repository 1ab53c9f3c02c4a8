import type { ContextDocuments } from "../../runtime/model/kept-scope.js";
import type { Diagnostic } from "../diagnostic.js";
import { modernised } from "../ontology/iri.js";
import type { Term } from "../ontology/model.js";
import { applyContexts, buildsOnActivityStreams } from "./apply-contexts.js";
import { translateAstool } from "./astool.js";
import { AstoolDefinition } from "./astool-definition.js";
import { resolveRelativeIris } from "./base.js";
import type { ContextClient } from "./download.js";
import { type DefinitionInput, type LoadedDocument, loadDocuments } from "./inputs.js";
import { groupParts, mergeParts, type Part, withOwnTerms } from "./parts.js";
import { diagnose } from "./problem.js";
import { readQuotedIris } from "./quoted-iris.js";
import { RemoteContexts } from "./remote-contexts.js";
import { translateSchemaOrg } from "./schema-org.js";
import { keepsOldNamespace, namesActivityStreams, type ServedContexts, servedDocuments } from "./served-contexts.js";
import { mendConstructs } from "./slips.js";
import type { Source } from "./source.js";
import { declaresTerm, isSchemaStatement } from "./statements.js";
import { syntaxOf } from "./syntax.js";
import { readTurtle } from "./turtle.js";

export type { DefinitionInput } from "./inputs.js";
export { isBlank, type Literal, type Quad, type Source } from "./source.js";

export interface ReadOptions {
  /** Downloads the JSON-LD contexts that are neither bundled nor given. Without it nothing is ever downloaded. */
  readonly fetchContexts?: ContextClient | undefined;
  /** More definitions: JSON-LD contexts, each by the URL that serves it. */
  readonly contexts?: ServedContexts | undefined;
  /** The address that relative IRIs are resolved against, in files that declare none. */
  readonly base?: string | undefined;
  /** The most bytes that the definitions may have together. */
  readonly maxBytes?: number | undefined;
  /** Whether a term has a definition already, so that a bare context which names it needs no guess. */
  readonly isDefined?: ((iri: string) => boolean) | undefined;
  /** The definition of a term that is bundled, or that comes from an extension which this run builds on. */
  readonly earlierTerm?: ((iri: string, name?: string) => Term | undefined) | undefined;
}

export interface ReadResult {
  /** One for each vocabulary, however many files it has. */
  readonly sources: readonly Source[];
  /** The contexts that the vocabulary is published with, if any was given with its URL. */
  readonly contexts: ContextDocuments | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

type Report = (diagnostic: Diagnostic) => void;

/** The readers of JSON-LD and XML are slow to load, and most runs need neither. */
async function readDocument(
  document: LoadedDocument,
  contexts: RemoteContexts,
  report: Report,
): Promise<Part | AstoolDefinition> {
  const syntax = syntaxOf(document);
  if (syntax === "json") return (await import("./json.js")).readJson(document, contexts, report);
  const source = syntax === "xml" ? (await import("./rdfxml.js")).readRdfXml(document) : await readTurtle(document);
  return { ...source, terms: [] };
}

async function readParts(
  documents: readonly LoadedDocument[],
  contexts: RemoteContexts,
  base: string | undefined,
  report: Report,
): Promise<Part[]> {
  const results: (Part | AstoolDefinition)[] = [];
  // A file that the user named must define something; in a folder, one of the files must.
  const fruitless = new Set(documents.map(({ file, folder }) => folder ?? file));
  // A served context is of use even if it defines no term, as one with only a `@vocab` does.
  for (const file of contexts.servedFiles) fruitless.delete(file);
  for (const document of documents) {
    const { file, folder } = document;
    try {
      const result = await readDocument(document, contexts, report);
      if (result instanceof AstoolDefinition) {
        results.push(result);
      } else {
        const part = mendConstructs(result, report);
        if (part.terms.length === 0 && !part.quads.some(isSchemaStatement)) continue;
        results.push(resolveRelativeIris(readQuotedIris(part, report), base));
      }
    } catch (error) {
      report(diagnose(error, file));
    }
    fruitless.delete(folder ?? file);
  }
  for (const file of fruitless) {
    const message = "There is no class, property or context term in it.";
    const suggestion = 'An ontology declares terms, as in `ex:Plant a owl:Class`; a context has them under "@context".';
    report({ severity: "error", code: "no-definitions", file, message, suggestion });
  }
  const astool = results.filter((result) => result instanceof AstoolDefinition);
  return results.map((result) =>
    result instanceof AstoolDefinition ? { ...translateAstool(result, astool), terms: [] } : result,
  );
}

/** Reads definitions of any syntax and dialect into plain OWL. Bad input is a diagnostic, never an exception. */
export async function readDefinitions(
  inputs: readonly DefinitionInput[],
  options: ReadOptions = {},
): Promise<ReadResult> {
  const diagnostics: Diagnostic[] = [];
  const report: Report = (diagnostic) => void diagnostics.push(diagnostic);
  const { contexts: served = {} } = options;
  const documents = await loadDocuments([...new Set([...Object.values(served), ...inputs])], report, options.maxBytes);
  const byUrl = servedDocuments(served, documents, diagnostics);
  const contexts = new RemoteContexts(documents, byUrl, options.fetchContexts);
  const keepsIris = keepsOldNamespace([...byUrl.values()]);
  const mayBeEarlier = (iri: string): boolean => !keepsIris || modernised(iri) === iri;
  const given = await readParts(documents, contexts, options.base, report);
  const declared = new Set(given.flatMap(({ quads }) => quads.filter(declaresTerm).map(({ subject }) => subject)));
  const isDefined = (iri: string): boolean =>
    declared.has(iri) || (mayBeEarlier(iri) && (options.isDefined?.(iri) ?? false));
  const earlierTerm = (iri: string): Term | undefined => (mayBeEarlier(iri) ? options.earlierTerm?.(iri) : undefined);
  const parts = given.flatMap((part) => withOwnTerms(part, declared, contexts.lent.has(part.file)));
  const servedTerms = parts.filter(({ file }) => contexts.servedFiles.includes(file)).flatMap(({ terms }) => terms);
  const standsApart = !buildsOnActivityStreams(servedTerms) && !namesActivityStreams(byUrl.values());
  const sources = groupParts(parts).map((group, index) => {
    const source = { ...translateSchemaOrg(mergeParts(group), `_:s${index}b`), ...(keepsIris && { keepsIris }) };
    return applyContexts(source, group, { blankPrefix: `_:c${index}b`, standsApart, isDefined, earlierTerm, report });
  });
  return { sources, contexts: await contexts.documents(), diagnostics };
}
