// The contexts that the user gives with their URLs, as `--context URL=FILE` does.
import { resolve } from "node:path";
import { decodeJson } from "../../runtime/model/text.js";
import { isObject } from "../../runtime/model/value.js";
import type { Diagnostic } from "../diagnostic.js";
import type { DefinitionInput, LoadedDocument } from "./inputs.js";

/** The definition that each URL serves. */
export type ServedContexts = Readonly<Record<string, DefinitionInput>>;

function isReadFrom({ file }: LoadedDocument, input: DefinitionInput): boolean {
  if (typeof input !== "string") return file === input.file;
  return input === "-" ? file === "<stdin>" : resolve(file) === resolve(input);
}

/** Broken JSON counts as a context here, since its reader reports the line of the fault. */
function mayBeContext(text: string): boolean {
  try {
    const json = decodeJson(text);
    return isObject(json) && "@context" in json;
  } catch {
    return text.trimStart().startsWith("{");
  }
}

function problemWith(url: string, document: LoadedDocument | undefined): string | undefined {
  if (!URL.canParse(url)) return `${JSON.stringify(url)} is not an absolute URL.`;
  if (document !== undefined && mayBeContext(document.text)) return undefined;
  return `This is not a JSON file with a "@context", so ${url} cannot serve it as a context.`;
}

/** The document that each URL serves, in the order given. One that is no context is reported, and left out. */
export function servedDocuments(
  served: ServedContexts,
  documents: readonly LoadedDocument[],
  diagnostics: Diagnostic[],
): Map<string, LoadedDocument> {
  const byUrl = new Map<string, LoadedDocument>();
  for (const [url, input] of Object.entries(served)) {
    const file = typeof input === "string" ? input : input.file;
    const document = documents.find((each) => isReadFrom(each, input));
    const message = problemWith(url, document);
    if (message === undefined) byUrl.set(url, document as LoadedDocument);
    else if (!diagnostics.some((said) => said.file === file)) {
      const suggestion = "Write --context URL=FILE, where FILE is a copy of the JSON-LD document at URL.";
      diagnostics.push({ severity: "error", code: "not-a-context", file, message, suggestion });
    }
  }
  return byUrl;
}

function textOf(served: Iterable<LoadedDocument>): string {
  return [...served].map(({ text }) => text.replaceAll("\\/", "/")).join();
}

/** Whether any of the served contexts includes that of Activity Streams. */
export function namesActivityStreams(served: Iterable<LoadedDocument>): boolean {
  return /\/ns\/activitystreams(?:\.jsonld)?"/.test(textOf(served));
}

/**
 * Whether served contexts borrow from Activity Streams under `http:` without including it, as Web Annotation's does.
 * Their software knows those very IRIs, under the contexts' own names.
 */
export function keepsOldNamespace(served: readonly LoadedDocument[]): boolean {
  return textOf(served).includes('"http://www.w3.org/ns/activitystreams#') && !namesActivityStreams(served);
}
