import ipaddr from "ipaddr.js";
import { FetchError } from "./errors.js";
import type { TransportOptions } from "./transport.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const PRIVATE_RANGES: readonly string[] = ["loopback", "private", "uniqueLocal", "carrierGradeNat"];

/** The IPv4 address that a mapped, NAT64 or 6to4 address leads to, or else the address itself. */
function destinationOf(address: Address): Address {
  if (address instanceof ipaddr.IPv4) return address;
  const bytes = address.toByteArray();
  if (address.range() === "6to4") return new ipaddr.IPv4(bytes.slice(2, 6));
  const embeds = address.isIPv4MappedAddress() || address.match(ipaddr.IPv6.parseCIDR("64:ff9b::/96"));
  return embeds ? new ipaddr.IPv4(bytes.slice(12)) : address;
}

function rangeOf(text: string): string {
  // The parser also takes octal and short IPv4 forms, which the system may read as another address.
  if (!ipaddr.IPv4.isValidFourPartDecimal(text) && !ipaddr.IPv6.isValid(text)) return "invalid";
  const address = destinationOf(ipaddr.parse(text));
  const range = address.range();
  // Global IPv6 addresses are allocated from 2000::/3 alone.
  const unallocated = address instanceof ipaddr.IPv6 && (address.parts[0] ?? 0) >> 13 !== 1;
  return range === "unicast" && unallocated ? "reserved" : range;
}

/** Whether an IP address is on the public internet. Mapped, NAT64 and 6to4 forms are judged by where they lead. */
export function isPublicAddress(address: string): boolean {
  return rangeOf(address) === "unicast";
}

/** Whether an IP address is this machine's or a private network's. Link-local addresses are neither. */
export function isPrivateAddress(address: string): boolean {
  return PRIVATE_RANGES.includes(rangeOf(address));
}

/** The IP address that a URL's host name spells out or, like `localhost`, stands for. */
export function literalAddressOf(hostname: string): string | undefined {
  if (hostname.startsWith("[")) return hostname.slice(1, -1);
  if (/(?:^|\.)localhost\.?$/.test(hostname)) return "127.0.0.1";
  return ipaddr.IPv4.isValidFourPartDecimal(hostname) ? hostname : undefined;
}

/** Decides where requests may go. */
export class AddressGuard {
  readonly #allowsHttp: boolean;
  readonly #allows: (address: string) => boolean;

  constructor({ allowPrivateNetwork = false, allowAddress }: TransportOptions) {
    this.#allowsHttp = allowPrivateNetwork;
    this.#allows =
      allowAddress ?? ((address) => (allowPrivateNetwork && isPrivateAddress(address)) || isPublicAddress(address));
  }

  /** Checks what the URL alone shows. No resolver is asked about a literal address, so this is its only check. */
  checkUrl(url: URL): void {
    const literal = literalAddressOf(url.hostname);
    if (literal !== undefined) this.checkAddresses(url.href, [literal]);
    if (url.protocol === "https:" || (url.protocol === "http:" && this.#allowsHttp)) return;
    throw new FetchError("insecure-url", url.href, "only https is used, unless the private network is allowed.");
  }

  /** Refuses a host if any of its addresses is not allowed, since any of them might be the one connected to. */
  checkAddresses(host: string, addresses: readonly string[]): void {
    if (addresses.length === 0) throw new FetchError("unreachable", host, "the name has no address.");
    const refused = addresses.find((address) => !this.#allows(address));
    if (refused === undefined) return;
    const hint = this.#allowsHttp ? "" : " For development, allow the private network.";
    throw new FetchError("private-address", host, `${refused} is not a public address.${hint}`);
  }
}
