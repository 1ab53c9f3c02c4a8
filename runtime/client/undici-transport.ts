import type { LookupFunction } from "node:net";
import type { Dispatcher } from "undici";
import { importUndici } from "#bundling";
import type { AddressGuard } from "./address.js";
import { BodyBuffer } from "./body.js";
import { ACCEPT_ENCODING, decodeContent } from "./content-coding.js";
import { watchDeadline } from "./deadline.js";
import { FetchError, networkError, tooLargeError } from "./errors.js";
import {
  needsWholeBody,
  type Resolve,
  type Transport,
  type TransportRequest,
  type TransportResponse,
} from "./transport.js";

/** How long each of a host's addresses is tried. Node's 250 ms is less than a round trip between some continents. */
const ADDRESS_TIMEOUT_MS = 1500;

/** Resolves and checks a name for the socket, which so connects to the very addresses that were checked. */
function guardedLookup(guard: AddressGuard, resolve: Resolve): LookupFunction {
  return (hostname, _options, done) => {
    resolve(hostname)
      .then((addresses) => {
        guard.checkAddresses(hostname, addresses);
        return addresses.map((address) => ({ address, family: address.includes(":") ? 6 : 4 }));
      })
      .then(
        (addresses) => done(null, addresses),
        (error) => done(error, []),
      );
  };
}

/** Makes one request. It uses undici's callbacks, since a stream and a signal would cost more than the request. */
function exchange(agent: Dispatcher, url: URL, request: TransportRequest): Promise<TransportResponse> {
  return new Promise((resolve, reject) => {
    const body = new BodyBuffer(request.maxBytes);
    const headers: Record<string, string> = Object.create(null);
    let status = 0;
    let connection: Dispatcher.DispatchController | undefined;
    let failure: FetchError | undefined;

    const fail = (error: FetchError): void => {
      failure ??= error;
      endWatch();
      reject(error);
    };
    const stop = (error: FetchError): void => {
      fail(error);
      connection?.abort(error);
    };
    const finish = (): void => {
      endWatch();
      resolve({ status, headers, body: body.bytes() });
    };
    const endWatch = watchDeadline(request, stop);

    const target = { origin: url.origin, path: url.pathname + url.search };
    const requestHeaders = { "accept-encoding": ACCEPT_ENCODING, ...request.headers };
    agent.dispatch(
      { ...target, method: request.method, headers: requestHeaders, body: request.body ?? null },
      {
        onRequestStart(controller) {
          connection = controller;
          if (failure) controller.abort(failure);
        },
        onResponseStart(_controller, code, received) {
          status = code;
          if (code < 200) return;
          for (const [name, value = ""] of Object.entries(received)) {
            headers[name] = typeof value === "string" ? value : value.join(", ");
          }
        },
        onResponseData(_controller, chunk) {
          if (body.add(chunk)) return;
          if (!needsWholeBody(request, status)) finish();
          stop(tooLargeError(request));
        },
        onResponseEnd: finish,
        onResponseError(_controller, error) {
          if (status >= 200 && !needsWholeBody(request, status)) finish();
          else fail(networkError(connection ? "connection-lost" : "unreachable", request.url, error));
        },
      },
    );
  });
}

async function loadAgent(guard: AddressGuard, resolve: Resolve): Promise<Dispatcher> {
  const { Agent } = await importUndici().catch((cause) => {
    const reason = "it cannot be loaded. Install it beside the bundle, or give the client a transport.";
    throw new FetchError("transport-unavailable", "undici", reason, { cause });
  });
  const connect = {
    lookup: guardedLookup(guard, resolve),
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: ADDRESS_TIMEOUT_MS,
  };
  return new Agent({ connect, keepAliveMaxTimeout: 30_000, headersTimeout: 0, bodyTimeout: 0 });
}

/** The transport on Node: connections are kept alive, and each one's address is checked as it is opened. */
export function undiciTransport(guard: AddressGuard, resolve: Resolve): Transport {
  let agent: Promise<Dispatcher> | undefined;
  return {
    async send(request) {
      const url = new URL(request.url);
      guard.checkUrl(url);
      agent ??= loadAgent(guard, resolve);
      return decodeContent(request, await exchange(await agent, url, request));
    },
    async close() {
      const closing = agent;
      agent = undefined;
      await (await closing)?.destroy();
    },
  };
}
