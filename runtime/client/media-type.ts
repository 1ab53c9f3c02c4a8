/** The media type of Activity Streams documents. */
export const ACTIVITY_JSON = "application/activity+json";

const PROFILE = "https://www.w3.org/ns/activitystreams";

/** The same as JSON-LD, which is what ActivityPub asks a POST to be. */
export const LD_JSON: string = `application/ld+json; profile="${PROFILE}"`;

/** The `Accept` header that asks for an Activity Streams document. */
export const ACCEPT_ACTIVITY: string = `${ACTIVITY_JSON}, ${LD_JSON}`;

export interface MediaType {
  /** The type and subtype, in lower case. */
  readonly essence: string;
  /** Names are in lower case, and values are unquoted. */
  readonly parameters: ReadonlyMap<string, string>;
}

export function splitOutsideQuotes(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  let quoted = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (quoted && character === "\\") index++;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && character === separator) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}

export function parseMediaType(header: string | null | undefined): MediaType {
  const [essence = "", ...pairs] = splitOutsideQuotes(header ?? "", ";");
  const parameters = new Map<string, string>();
  for (const pair of pairs) {
    const equals = pair.indexOf("=");
    const name = pair.slice(0, equals).trim().toLowerCase();
    if (equals < 0 || parameters.has(name)) continue;
    const value = pair.slice(equals + 1).trim();
    const quoted = value.startsWith('"') && value.endsWith('"');
    parameters.set(name, quoted ? value.slice(1, -1).replace(/\\(.)/g, "$1") : value);
  }
  return { essence: essence.trim().toLowerCase(), parameters };
}

function isActivity({ essence, parameters }: MediaType): boolean {
  if (essence === ACTIVITY_JSON) return true;
  return essence === "application/ld+json" && (parameters.get("profile") ?? "").split(" ").includes(PROFILE);
}

function isJson({ essence }: MediaType): boolean {
  return essence === ACTIVITY_JSON || essence === "application/ld+json" || essence === "application/json";
}

/** Whether a `Content-Type` is one of the two that a fetched object must have. An upload could be plain JSON. */
export function isActivityMediaType(contentType: string | null | undefined): boolean {
  return isActivity(parseMediaType(contentType));
}

/** Whether a `Content-Type` may be posted to an inbox or outbox: Activity Streams, JSON-LD or plain JSON. */
export function isPostableMediaType(contentType: string | null | undefined): boolean {
  return isJson(parseMediaType(contentType));
}

/** Whether an `Accept` header names a JSON form, and likes it at least as well as HTML. A wildcard is not enough. */
export function acceptsActivity(accept: string | null | undefined): boolean {
  let json = 0;
  let html = 0;
  for (const type of splitOutsideQuotes(accept ?? "", ",").map(parseMediaType)) {
    const stated = Number.parseFloat(type.parameters.get("q") ?? "1");
    const quality = Number.isNaN(stated) ? 1 : stated;
    if (isJson(type)) json = Math.max(json, quality);
    else if (type.essence === "text/html" || type.essence === "application/xhtml+xml") html = Math.max(html, quality);
  }
  return json > 0 && json >= html;
}
