import type { IncomingMessage } from "node:http";
import { FedloomError } from "../model/errors.js";

/** What frameworks add to a request: the path before a router trimmed it, and a body that a parser has read. */
interface Incoming extends IncomingMessage {
  readonly originalUrl?: string;
  readonly rawBody?: unknown;
  readonly body?: unknown;
}

/** Methods that a `Request` cannot have. */
const FORBIDDEN_METHODS: ReadonlySet<string> = new Set(["CONNECT", "TRACE", "TRACK"]);

/** The request's URL. Forwarding headers are not read, since the server goes by its configured origin. */
export function urlOf({ originalUrl, url, headers, socket }: Incoming): URL | null {
  const target = originalUrl ?? url ?? "/";
  const absolute = target.startsWith("/") ? undefined : URL.parse(target);
  const path = absolute === undefined ? target : absolute && absolute.pathname + absolute.search;
  const base = URL.parse(`${"encrypted" in socket ? "https" : "http"}://${headers.host ?? "localhost"}`)?.origin;
  // Joined as text: resolved against the base, a path such as `//other.example/` would replace the host.
  return base !== undefined && path?.startsWith("/") ? URL.parse(base + path) : null;
}

/** The body as a stream that reads only on demand, so that a request which is passed on keeps its body. */
function lazyBody(incoming: Incoming): ReadableStream<Uint8Array> {
  let chunks: AsyncIterator<Uint8Array> | undefined;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    chunks ??= incoming.readableDidRead ? keptBytes(incoming) : receive(incoming);
    const { done, value } = await chunks.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull, cancel: () => void chunks?.return?.() }, { highWaterMark: 0 });
}

export function requestAborted(cause: unknown): FedloomError {
  return new FedloomError("request-aborted", "The connection closed before the end of the body.", { cause });
}

async function* receive(incoming: Incoming): AsyncGenerator<Uint8Array> {
  try {
    // The socket must outlive a cancelled body, to carry the refusal.
    yield* incoming.iterator({ destroyOnReturn: false });
  } catch (cause) {
    throw requestAborted(cause);
  }
}

async function* keptBytes({ rawBody, body }: Incoming): AsyncGenerator<Uint8Array> {
  const bytes = [rawBody, body].find((kept) => kept instanceof Uint8Array);
  if (bytes === undefined) {
    // Not a FedloomError: the application is at fault, so the sender must get a 500 and try again.
    throw Object.assign(
      new Error("A body parser has consumed the signed bytes. Mount fedloom before it, or keep them in `rawBody`."),
      { code: "body-already-read" },
    );
  }
  yield bytes;
}

/** The request as a `Request`, unless it is one that a `Request` cannot express. */
export function toRequest(incoming: Incoming): Request | undefined {
  const { method = "GET", rawHeaders } = incoming;
  const url = urlOf(incoming);
  if (url === null || FORBIDDEN_METHODS.has(method)) return undefined;
  const body = method === "GET" || method === "HEAD" ? {} : { body: lazyBody(incoming), duplex: "half" };
  const request = new Request(url, { method, ...body });
  // `incoming.headers` drops the repeats of some fields, and a signature covers them all.
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const [name = "", value = ""] = rawHeaders.slice(index, index + 2);
    if (!name.startsWith(":")) request.headers.append(name, value);
  }
  return request;
}
