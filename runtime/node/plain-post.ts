// Hands the server a POST as Node has it, so that an inbox needs no `Request` and no Web stream.
import type { IncomingMessage } from "node:http";
import { type PlainPost, type PlainPostHandler, plainPostHandlerOf } from "../pub/http/plain-post.js";
import { requestAborted, urlOf } from "./request.js";

/** `incoming.headers` drops the repeats of some fields, and a signature covers them all. */
function headersOf({ rawHeaders }: IncomingMessage): Record<string, string> {
  const headers: Record<string, string> = {};
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = (rawHeaders[index] as string).toLowerCase();
    const value = rawHeaders[index + 1] as string;
    if (!name.startsWith(":")) headers[name] = Object.hasOwn(headers, name) ? `${headers[name]}, ${value}` : value;
  }
  return headers;
}

/** Gathers a body. If `onChunk` throws, reading stops and the connection stays open, to carry the refusal. */
function readChunks(incoming: IncomingMessage, onChunk: (length: number) => void): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    if (incoming.destroyed) return reject(requestAborted(incoming.errored));
    const chunks: Buffer[] = [];
    function take(chunk: Buffer): void {
      try {
        onChunk(chunk.length);
        chunks.push(chunk);
      } catch (error) {
        incoming.off("data", take).pause();
        chunks.length = 0;
        reject(error);
      }
    }
    incoming.on("data", take);
    incoming.on("end", () => resolve(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)));
    incoming.on("close", () => incoming.readableEnded || reject(requestAborted(incoming.errored)));
    incoming.resume();
  });
}

/** The request as a plain POST, unless it is something else, or its body has been touched by a parser. */
function toPlainPost(incoming: IncomingMessage): PlainPost | undefined {
  const isUnread = !incoming.readableDidRead && !incoming.readableEnded && incoming.readableEncoding === null;
  const url = incoming.method === "POST" && isUnread ? urlOf(incoming) : null;
  if (url === null) return undefined;
  const headers = headersOf(incoming);
  return {
    method: "POST",
    url,
    headers,
    declaredLength: Number(headers["content-length"]),
    read: (onChunk) => readChunks(incoming, onChunk),
    toRequest: () => new Request(url, { method: "POST", headers }),
  };
}

/** Answers a POST to an inbox, if `handler` is the server's own `fetch` or `handle`. Anything else is left as it was. */
export function answerPlainPost<Data>(
  handler: object,
  incoming: IncomingMessage,
  data?: () => Data | Promise<Data>,
): ReturnType<PlainPostHandler<Data>> | undefined {
  const handlePlain = plainPostHandlerOf<Data>(handler);
  const post = handlePlain && toPlainPost(incoming);
  return post && handlePlain(post, data);
}
