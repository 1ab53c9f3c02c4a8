import { createTransport } from "../client/default-transport.js";
import type { Transport, TransportRequest, TransportResponse } from "../client/transport.js";

/** Plays a server. With `undefined` it leaves the request to the responders that were added before it. */
export type Responder = (request: Request) => Response | undefined | Promise<Response | undefined>;

/** A transport that opens no connection: it records each request, and lets functions answer it. */
export class RecordingTransport implements Transport {
  /** Every request so far, oldest first, whether or not it was answered. */
  readonly requests: TransportRequest[] = [];
  readonly #responders: { readonly origin: string; readonly responder: Responder }[] = [];
  readonly #inner: Transport = createTransport({
    allowPrivateNetwork: true,
    fetch: (request) => this.#answer(request),
  });

  /**
   * Answers the requests to an origin, ahead of earlier responders, until the returned function is called. What they
   * all decline gets 404. An origin with no responder is unreachable, as is one whose responder throws.
   */
  serve(origin: string | URL, responder: Responder): () => void {
    const route = { origin: new URL(origin).origin, responder };
    this.#responders.unshift(route);
    return () => {
      const index = this.#responders.indexOf(route);
      if (index >= 0) this.#responders.splice(index, 1);
    };
  }

  send(request: TransportRequest): Promise<TransportResponse> {
    this.requests.push(request);
    return this.#inner.send(request);
  }

  async #answer(request: Request): Promise<Response> {
    const { origin } = new URL(request.url);
    const routes = this.#responders.filter((route) => route.origin === origin);
    if (routes.length === 0) throw new Error("nothing serves this origin on the RecordingTransport");
    for (const { responder } of routes) {
      const response = await responder(request.clone());
      if (response !== undefined) return response;
    }
    return new Response(null, { status: 404 });
  }
}
