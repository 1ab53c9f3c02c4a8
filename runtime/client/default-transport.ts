import { AddressGuard } from "./address.js";
import { fetchTransport } from "./fetch-transport.js";
import type { Transport, TransportOptions } from "./transport.js";
import { undiciTransport } from "./undici-transport.js";

async function systemResolve(hostname: string): Promise<string[]> {
  const found = await process.getBuiltinModule("node:dns").promises.lookup(hostname, { all: true });
  return found.map(({ address }) => address);
}

/** Tells Node from Bun, Deno and workerd, which imitate its `process` but do not let undici choose an address. */
function runtime(): "node" | "node-like" | "web" {
  if ("WebSocketPair" in globalThis || globalThis.process?.getBuiltinModule === undefined) return "web";
  return "Bun" in globalThis || "Deno" in globalThis ? "node-like" : "node";
}

/**
 * The guarded transport: https to public addresses only. On Node it checks each address as it connects. Elsewhere it
 * uses the global `fetch`, and checks a name beforehand where the runtime has a resolver.
 */
export function createTransport(options: TransportOptions = {}): Transport {
  const guard = new AddressGuard(options);
  const { fetch, resolve } = options;
  if (fetch !== undefined) return fetchTransport(guard, resolve, fetch);
  const host = runtime();
  if (host === "node") return undiciTransport(guard, resolve ?? systemResolve);
  const available = resolve ?? (host === "node-like" ? systemResolve : undefined);
  return fetchTransport(guard, available, (request) => globalThis.fetch(request));
}
