import { type AddressGuard, literalAddressOf } from "./address.js";
import { BodyBuffer } from "./body.js";
import { watchDeadline } from "./deadline.js";
import { FetchError, networkError, tooLargeError } from "./errors.js";
import {
  needsWholeBody,
  type Resolve,
  type Transport,
  type TransportRequest,
  type TransportResponse,
} from "./transport.js";

type Fetch = (request: Request) => Promise<Response>;

async function exchange(fetch: Fetch, request: TransportRequest, signal: AbortSignal): Promise<TransportResponse> {
  const { url, method, headers } = request;
  const init = { method, headers, body: (request.body ?? null) as BodyInit | null, signal };
  let response = await fetch(new Request(url, { ...init, redirect: "manual" }));
  // A browser hides where a redirect leads, and will only follow it itself.
  if (response.type === "opaqueredirect" && method === "GET") response = await fetch(new Request(url, init));

  const { status } = response;
  const body = new BodyBuffer(request.maxBytes);
  const fitted = await body.drain(response.body).catch((cause) => {
    throw networkError("connection-lost", url, cause);
  });
  if (!fitted && needsWholeBody(request, status)) throw tooLargeError(request);
  const followed = response.redirected && { url: response.url };
  return { status, headers: Object.fromEntries(response.headers), body: body.bytes(), ...followed };
}

/** The transport where undici cannot run. `fetch` hides its sockets, so a name is checked before the request. */
export function fetchTransport(guard: AddressGuard, resolve: Resolve | undefined, fetch: Fetch): Transport {
  async function guardedExchange(request: TransportRequest, signal: AbortSignal): Promise<TransportResponse> {
    const url = new URL(request.url);
    guard.checkUrl(url);
    if (resolve !== undefined && literalAddressOf(url.hostname) === undefined) {
      guard.checkAddresses(request.url, await resolve(url.hostname));
    }
    signal.throwIfAborted();
    return exchange(fetch, request, signal);
  }

  return {
    send: (request) =>
      new Promise((succeed, fail) => {
        const controller = new AbortController();
        const endWatch = watchDeadline(request, (error) => {
          fail(error);
          controller.abort(error);
        });
        guardedExchange(request, controller.signal)
          .then(succeed, (error) =>
            fail(error instanceof FetchError ? error : networkError("unreachable", request.url, error)),
          )
          .finally(endWatch);
      }),
  };
}
