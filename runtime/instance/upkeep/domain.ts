import { FedloomError } from "../../index.js";

/** Letters, digits and hyphens between dots, or an IPv6 address in brackets. */
const HOST_NAME: RegExp = /^(?:[a-z\d_-]+(?:\.[a-z\d_-]+)*|\[[\da-f:]+\])$/;

function withoutFinalDot(hostname: string): string {
  return hostname.endsWith(".") ? hostname.slice(0, -1) : hostname;
}

/** Reads a domain or a URL as `host` or `host:port`, in lower case and Punycode. `*.a.example` is `a.example`. */
export function parseDomain(text: string): string | undefined {
  const given = text.trim().replace(/^\*\./, "");
  const url = URL.parse(/^https?:\/\//i.test(given) ? given : `https://${given}`);
  const hostname = withoutFinalDot(url?.hostname ?? "");
  if (url === null || url.username !== "" || hostname.length > 253 || !HOST_NAME.test(hostname)) return undefined;
  return url.port === "" ? hostname : `${hostname}:${url.port}`;
}

export function requireDomain(text: string): string {
  const domain = parseDomain(String(text));
  if (domain !== undefined) return domain;
  throw new FedloomError("invalid-domain", `${JSON.stringify(text)} is not a domain, such as spam.example.`);
}

/** Each domain whose block covers a URL: its host with the port, its host, and every parent of that. */
export function domainsOf(iri: string): string[] {
  const url = URL.parse(iri);
  if (url === null) return [];
  const labels = withoutFinalDot(url.hostname).split(".");
  const domains = labels.map((_, index) => labels.slice(index).join("."));
  return url.port === "" ? domains : [`${domains[0]}:${url.port}`, ...domains];
}
