/** One HTTP request, already signed. */
export interface TransportRequest {
  readonly method: "GET" | "POST";
  readonly url: string;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | undefined;
  /** The most bytes of the response's body to read. */
  readonly maxBytes: number;
  /** The time allowed for the whole exchange, from resolving the name to the body's last byte. */
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

/** A response, read to its end. */
export interface TransportResponse {
  readonly status: number;
  /** Names are in lower case, and a repeated header's values are joined by commas. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
  /** Where the response came from, if the platform followed a redirect by itself, as a browser does. */
  readonly url?: string;
}

/**
 * What carries every request that fedloom makes. Signing, redirects and caches are the `Client`'s work, above it.
 * The default, from `createTransport`, refuses addresses that are not public; a replacement takes over that duty.
 */
export interface Transport {
  /**
   * Makes one exchange and follows no redirect. Any status is a result; it rejects, with a `FetchError`, only when
   * there is no response. A body past `maxBytes` rejects if it is a successful GET's, and is otherwise cut short.
   */
  send(request: TransportRequest): Promise<TransportResponse>;
  /** Closes the connections that were kept alive. */
  close?(): Promise<void>;
}

/** Where the default transport may connect, and how. */
export interface TransportOptions {
  /** Permits `http` and loopback or private addresses, for development. Link-local addresses stay refused. */
  readonly allowPrivateNetwork?: boolean | undefined;
  /** Replaces the check that each IP address must pass before a connection is made to it. */
  readonly allowAddress?: ((address: string) => boolean) | undefined;
  /** Finds a host name's IP addresses, in place of the system's resolver. */
  readonly resolve?: ((hostname: string) => Promise<readonly string[]>) | undefined;
  /** Sends through this function, and not through undici or the global `fetch`. */
  readonly fetch?: ((request: Request) => Promise<Response>) | undefined;
}

/** Whether a response's body must be read whole. Of a POST's answer or an error page, only the status matters. */
export function needsWholeBody({ method }: TransportRequest, status: number): boolean {
  return method === "GET" && status < 300;
}

export type Resolve = NonNullable<TransportOptions["resolve"]>;
