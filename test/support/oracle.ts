import { readFileSync } from "node:fs";
import jsonld from "jsonld";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { corpusPath, hasCorpus } from "./corpus.js";

const published = hasCorpus ? JSON.parse(readFileSync(corpusPath("contexts/urls.json"), "utf8")) : {};

/** The published file where the corpus has it, else the bundled table, else nothing. It never fetches. */
async function documentLoader(url: string) {
  const file = url.includes("schema.org") ? undefined : (published[url] ?? published[`*${new URL(url).pathname}`]);
  const document = file
    ? JSON.parse(readFileSync(corpusPath(`contexts/${file}`), "utf8"))
    : { "@context": structuredClone(bundledContext(url) ?? {}) };
  return { documentUrl: url, document };
}

export function expand(json: object): Promise<Record<string, unknown>[]> {
  return jsonld.expand(json, { documentLoader, keepFreeFloatingNodes: true });
}

export function compact(json: object, context: unknown) {
  return jsonld.compact(json, context, { documentLoader });
}

/** What jsonld.js takes a document to say: one line for each value, with the path of IRIs that leads to it. */
export async function statementsOf(json: object): Promise<string[]> {
  const lines: string[] = [];
  const visit = (value: unknown, path: string) => {
    if (Array.isArray(value)) for (const item of value) visit(item, path);
    else if (typeof value !== "object" || value === null) lines.push(`${path} ${JSON.stringify(value)}`);
    else if ("@value" in value)
      lines.push(`${path} ${JSON.stringify(value, ["@value", "@type", "@language", "@direction"])}`);
    else if ("@list" in value) {
      lines.push(`${path} list of ${value["@list"].length}`);
      for (const [index, item] of value["@list"].entries()) visit(item, `${path} ${index}`);
    } else {
      const subject = "@id" in value && Object.keys(value).length > 1 ? `${path} <${value["@id"]}>` : path;
      for (const [key, item] of Object.entries(value)) visit(item, `${subject} ${key}`);
    }
  };
  visit(await expand(json), "");
  return lines.sort();
}
