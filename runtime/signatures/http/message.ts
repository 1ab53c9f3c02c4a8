import { invalidOption, malformed, quote } from "../failure.js";

/** `Headers`, or a record as Node gives it. Names may be in any case. */
export type HeaderSource = Headers | { readonly [name: string]: string | readonly string[] | undefined };

/** What requests and responses share. */
export interface MessageContent {
  readonly headers?: HeaderSource | undefined;
  /** The bytes on the wire. Text is taken as UTF-8. */
  readonly body?: Uint8Array | string | undefined;
}

/** A request, for servers and clients that have no `Request`. */
export interface RequestMessage extends MessageContent {
  readonly method: string;
  /** A full URL, or the path and query of the request line: the host is then the `Host` header's, over `https`. */
  readonly url: string | URL;
}

/** A response, which only RFC 9421 signs. */
export interface ResponseMessage extends MessageContent {
  readonly status: number;
}

/** A request or a response as plain data. */
export type HttpMessage = RequestMessage | ResponseMessage;

export interface RequestTarget {
  readonly method: string;
  readonly scheme: string;
  readonly authority: string;
  readonly path: string;
  /** With its question mark, or empty. */
  readonly query: string;
}

/** A request or a response, reduced to the parts that either specification can sign. */
export interface SignableMessage {
  /** Values by lower-case name, with repeated headers joined. */
  readonly headers: Map<string, string>;
  readonly target?: RequestTarget;
  readonly status?: number;
}

const MAX_HEADER_LENGTH = 8192;
const MAX_COMPONENTS = 64;
const METHODS_WITH_BODY: readonly string[] = ["POST", "PUT", "PATCH"];

function readHeaders(source: HeaderSource = {}): Map<string, string> {
  const headers = new Map<string, string>();
  for (const [key, values] of Symbol.iterator in source ? source : Object.entries(source)) {
    if (values === undefined) continue;
    const name = key.toLowerCase();
    const value = Array.isArray(values) ? values.map((line) => line.trim()).join(", ") : String(values).trim();
    const earlier = headers.get(name);
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`);
  }
  return headers;
}

function parseUrl(url: string | URL): URL | undefined {
  try {
    return typeof url === "string" ? new URL(url) : url;
  } catch {
    return undefined;
  }
}

function readTarget({ method, url }: RequestMessage, host: string | undefined): RequestTarget {
  if (typeof url === "string" && url.startsWith("/")) {
    const mark = url.includes("?") ? url.indexOf("?") : url.length;
    const authority = host?.toLowerCase() ?? "";
    return {
      method: method.toUpperCase(),
      scheme: "https",
      authority,
      path: url.slice(0, mark),
      query: url.slice(mark),
    };
  }
  const parsed = parseUrl(url);
  if (parsed === undefined) throw malformed(`The request's URL ${quote(url)} is neither a full URL nor a path.`);
  const { protocol, host: authority, pathname: path, search: query } = parsed;
  return { method: method.toUpperCase(), scheme: protocol.slice(0, -1), authority, path, query };
}

/** Reads a message. A given `origin` replaces the request's scheme and host, which a proxy may have rewritten. */
export function toSignable(message: HttpMessage, origin?: string | URL): SignableMessage {
  checkBody(message.body);
  const headers = readHeaders(message.headers);
  if (!("url" in message)) return { headers, status: message.status };
  const target = readTarget(message, headers.get("host"));
  if (origin === undefined) {
    if (!headers.has("host") && target.authority !== "") headers.set("host", target.authority);
    return { headers, target };
  }
  const site = parseUrl(origin);
  if (!site?.host)
    throw invalidOption(`The option "origin" is ${quote(origin)}, not a URL such as https://example.com.`);
  headers.set("host", site.host);
  return { headers, target: { ...target, scheme: site.protocol.slice(0, -1), authority: site.host } };
}

/** Refuses a body that is not bytes or text, such as a framework's parsed JSON or an `ArrayBuffer`. */
function checkBody(body: unknown): void {
  if (body === undefined || body === null || typeof body === "string" || ArrayBuffer.isView(body)) return;
  throw invalidOption("The body must be the bytes on the wire, as a Uint8Array or text: not parsed, nor a stream.");
}

export function hasBody({ target }: SignableMessage, body: MessageContent["body"]): boolean {
  return Boolean(body?.length) || METHODS_WITH_BODY.includes(target?.method ?? "");
}

export function headerOf({ headers }: SignableMessage, name: string): string {
  const value = headers.get(name);
  if (value === undefined) throw malformed(`The signature covers the header ${quote(name)}, which the message lacks.`);
  return value;
}

export function targetOf({ target }: SignableMessage, component: string): RequestTarget {
  if (target === undefined) throw malformed(`The signature covers ${quote(component)}, which only a request has.`);
  return target;
}

/** The lines that both specifications sign: one for each component. */
export function linesOf(components: readonly (readonly [label: string, value: string])[]): string {
  if (components.length > MAX_COMPONENTS) throw malformed(`The signature covers over ${MAX_COMPONENTS} components.`);
  const seen = new Set<string>();
  const lines = components.map(([label, value]) => {
    if (seen.has(label)) throw malformed(`The signature covers ${quote(label)} twice.`);
    if (/[\r\n]/.test(value)) throw malformed(`The value of ${quote(label)} has a line break.`);
    seen.add(label);
    return `${label}: ${value}`;
  });
  return lines.join("\n");
}

export function boundedHeader({ headers }: SignableMessage, name: string): string | undefined {
  const value = headers.get(name);
  if (value === undefined || value.length <= MAX_HEADER_LENGTH) return value;
  throw malformed(`The ${name} header is longer than ${MAX_HEADER_LENGTH} characters.`);
}
