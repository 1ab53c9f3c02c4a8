import { decodeJson } from "../../runtime/model/text.js";
import { isObject, toArray } from "../../runtime/model/value.js";
import type { Diagnostic } from "../diagnostic.js";
import { AstoolDefinition } from "./astool-definition.js";
import { termsOfContext } from "./context-terms.js";
import type { LoadedDocument } from "./inputs.js";
import { statementsOf } from "./jsonld.js";
import { jsonLines } from "./lines.js";
import type { Part } from "./parts.js";
import { Processor } from "./processor.js";
import type { RemoteContexts } from "./remote-contexts.js";
import { checkGrowth } from "./size-limit.js";
import { isSchemaStatement } from "./statements.js";

/** The longest text that a context could put before a name. */
function longestStringIn(json: unknown): number {
  if (typeof json === "string") return json.length;
  const members = typeof json === "object" && json !== null ? Object.values(json) : [];
  return members.reduce((longest: number, member) => Math.max(longest, longestStringIn(member)), 0);
}

function stringsIn(text: string): number {
  let quotes = 0;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) quotes++;
  return quotes / 2;
}

/** Reads a JSON file as what it turns out to be: astool's dialect, an ontology in JSON-LD, or a bare context. */
export async function readJson(
  document: LoadedDocument,
  contexts: RemoteContexts,
  report: (diagnostic: Diagnostic) => void,
): Promise<Part | AstoolDefinition> {
  const { file, text } = document;
  const json = decodeJson(text);
  const lines = jsonLines(text);
  const astool = AstoolDefinition.from(json, document, lines);
  if (astool !== undefined) return astool;

  const processor = new Processor(file, lines, contexts, report);
  const context = toArray<unknown>(json).find(isObject)?.["@context"] ?? {};
  checkGrowth(document, longestStringIn(context) * stringsIn(text));
  const { prefixes, terms } = await termsOfContext(context, { file, processor, lines });
  const isBare = isObject(json) && Object.keys(json).every((key) => key === "@context");
  const { quads } = statementsOf(isBare ? [] : await processor.expand(json), document, prefixes, lines);
  if (quads.some(isSchemaStatement)) return { file, prefixes, terms, quads };
  // A payload's own context is a definition when the user names it, and an example when it merely lies in a folder.
  return { file, prefixes, terms: isBare || document.folder === undefined ? terms : [], quads: [] };
}
