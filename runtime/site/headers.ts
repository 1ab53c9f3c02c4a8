import { ACTIVITY_JSON } from "../client/media-type.js";
import { isObject } from "../model/value.js";
import { FOLDER, SINGLES, WEBFINGER_PATH } from "./layout.js";

/** A file in which a static host looks for headers. The site may have rules of its own there, which are kept. */
export interface HeadersFile {
  readonly path: string;
  /** The file's text with our rules in it; `undefined` if they cannot be added to what is there. */
  withRules(existing: string | undefined): string | undefined;
}

interface Rule {
  /** A final `*` matches anything. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
}

function rule(path: string, mediaType: string): Rule {
  return { path: `/${path}`, headers: { "Content-Type": mediaType, "Access-Control-Allow-Origin": "*" } };
}

/** No rule covers the whole folder, where the site may have a page. */
const RULES: readonly Rule[] = [
  rule(WEBFINGER_PATH, "application/jrd+json"),
  ...[...SINGLES.map((name) => `${name}.json`), "outbox/*", "posts/*"].map((path) =>
    rule(`${FOLDER}/${path}`, ACTIVITY_JSON),
  ),
];

const START = "# fedloom: start";
const END = "# fedloom: end";

function withNetlifyRules(existing = ""): string {
  const lines = RULES.flatMap(({ path, headers }) => [
    path,
    ...Object.entries(headers).map(([name, value]) => `  ${name}: ${value}`),
  ]);
  const block = [START, ...lines, END].join("\n");
  const start = existing.indexOf(START);
  const end = existing.indexOf(END, start);
  if (start >= 0 && end >= 0) return existing.slice(0, start) + block + existing.slice(end + END.length);
  const gap = existing === "" ? "" : existing.endsWith("\n") ? "\n" : "\n\n";
  return `${existing}${gap}${block}\n`;
}

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Our rules go last, since of two that match, Vercel applies the later. It refuses `headers` beside the older `routes`. */
function withVercelRules(existing = "{}"): string | undefined {
  const config = parseOrUndefined(existing);
  if (!isObject(config) || "routes" in config) return undefined;
  const { headers: present = [] } = config;
  if (!Array.isArray(present)) return undefined;
  const ours = RULES.map(({ path, headers }) => ({
    source: path.replace("*", "(.*)"),
    headers: Object.entries(headers).map(([key, value]) => ({ key, value })),
  }));
  const known = new Set(present.map((entry) => JSON.stringify(entry)));
  const missing = ours.filter((entry) => !known.has(JSON.stringify(entry)));
  return missing.length === 0
    ? existing
    : `${JSON.stringify({ ...config, headers: [...present, ...missing] }, null, 2)}\n`;
}

/** Netlify and Cloudflare Pages read the first, and Vercel the second. */
export const HEADERS_FILES: readonly HeadersFile[] = [
  { path: "_headers", withRules: withNetlifyRules },
  { path: "vercel.json", withRules: withVercelRules },
];
