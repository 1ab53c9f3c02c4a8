import { detectJsonFeed } from "feedsmith";
import { linkElements } from "../../client/links.js";
import { escapeHtml } from "../../instance/html/sanitize.js";
import { FedloomError } from "../../model/errors.js";
import { decodeJson } from "../../model/text.js";
import { isObject, own } from "../../model/value.js";
import { notAFeed } from "./decode.js";
import type { RawFeed } from "./feed.js";
import { readJsonFeed, XML_FORMATS } from "./formats.js";

const OTHER_ROOTS: Readonly<Record<string, string>> = {
  opml: "an OPML list of feeds",
  urlset: "a sitemap",
  sitemapindex: "a sitemap index",
  svg: "an SVG image",
};
const NO_CONTENT = "it has neither a title nor entries.";

/** The root element's name and where it starts, past any declaration, comments and document type. */
function rootOf(text: string): { name: string; index: number } | undefined {
  const markup = /<!--.*?(?:-->|$)|<!ENTITY[^"'<>]*(?:"[^"]*"|'[^']*')|<(?![?!])([^\s/>]*)/gs;
  for (const { 1: name, index } of text.matchAll(markup)) if (name !== undefined) return { name, index };
  return undefined;
}

function describePage(html: string): string {
  const feed = linkElements(html)
    .find((link) => /rss|atom|feed\+json/.test(link.get("type") ?? ""))
    ?.get("href");
  return feed === undefined ? "an HTML page" : `an HTML page, which names ${feed} as its feed`;
}

function malformed(reason: string, cause?: unknown): FedloomError {
  return new FedloomError("malformed-feed", `The feed cannot be read: ${reason}`, { cause });
}

/** Escapes each `&` and `<` that can only be text. Hand-written templates leave them so in links and titles. */
function withStrayMarksEscaped(xml: string): string {
  const marks = /<!\[CDATA\[.*?(?:\]\]>|$)|&(?!#?\w{1,31};)|<(?![\p{L}_/!?])/gsu;
  return xml.replace(marks, (found) => (found.length === 1 ? escapeHtml(found) : found));
}

function readXml(text: string): RawFeed {
  const { name = "", index = 0 } = rootOf(text) ?? {};
  const local = name.slice(name.indexOf(":") + 1).toLowerCase();
  const read = own(XML_FORMATS, local);
  if (read === undefined) {
    if (local === "html" || /^<!doctype html/i.test(text)) throw notAFeed(describePage(text));
    throw notAFeed(own(OTHER_ROOTS, local) ?? `XML whose root element is <${name.slice(0, 50)}>`);
  }
  // The parser takes a file that stops short, and its last post would be published cut off.
  if (!text.includes(`</${name}`)) throw malformed(`it ends before </${name}>, so it may have been cut short.`);
  try {
    // Without its document type, a feed has no entities of its own to expand.
    return read(withStrayMarksEscaped(text.slice(index)));
  } catch (cause) {
    if (local === "rdf") throw notAFeed("RDF without a channel");
    const { cause: syntaxError } = cause as Error;
    throw malformed(syntaxError instanceof Error ? syntaxError.message.slice(0, 200) : NO_CONTENT, cause);
  }
}

function readJson(text: string): RawFeed {
  const json = decodeJson(text);
  if (!detectJsonFeed(json)) {
    throw notAFeed(isObject(json) && "@context" in json ? "a JSON-LD document" : "JSON without a JSON Feed version");
  }
  try {
    return readJsonFeed(json);
  } catch (cause) {
    throw malformed(NO_CONTENT, cause);
  }
}

/** Reads a feed in whichever format it has, or says what the text is instead. */
export function readRawFeed(given: string): RawFeed {
  const text = given.trim();
  if (text === "") throw notAFeed("empty");
  if (text.startsWith("<")) return readXml(text);
  if (/^[[{]/.test(text) && !/^\{[{%]/.test(text)) return readJson(text);
  if (/^(?:---|\+\+\+|\{[{%])/.test(text)) throw notAFeed("a template or a page's source; give the feed built from it");
  throw notAFeed(`plain text that starts with ${JSON.stringify(text.slice(0, 40))}`);
}
