import type { IncomingMessage, ServerResponse } from "node:http";
import type { Handlers } from "../pub/http/delegate.js";
import { answerPlainPost } from "./plain-post.js";
import { toRequest } from "./request.js";
import { respond } from "./response.js";

/** What `createListener` takes. */
export interface ListenerOptions {
  /** Hears of each error that the server lets through. Default: `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** What `createMiddleware` takes. */
export interface MiddlewareOptions<Data, Incoming> {
  /** Makes the context that callbacks and hooks get for a request, in place of the server's own `data`. */
  readonly data?: ((incoming: Incoming) => Data | Promise<Data>) | undefined;
}

/**
 * Makes a listener that answers every request, for `createServer` of `node:http` or `node:https`.
 *
 * @example
 * createServer(createListener(actor)).listen(8080);
 */
export function createListener(
  actor: Pick<Handlers, "fetch">,
  { onError = console.error }: ListenerOptions = {},
): (incoming: IncomingMessage, outgoing: ServerResponse) => void {
  const answer = async (incoming: IncomingMessage): Promise<Response | "accepted"> => {
    try {
      const answered = await answerPlainPost(actor.fetch, incoming);
      if (answered !== undefined) return answered;
      const request = toRequest(incoming);
      if (request !== undefined) return await actor.fetch(request);
      return new Response("The request's method, target or Host header cannot be served.\n", { status: 400 });
    } catch (error) {
      onError(error);
      return new Response("The server failed to answer.\n", { status: 500 });
    }
  };
  return (incoming, outgoing) => {
    answer(incoming)
      .then((response) => respond(response, incoming, outgoing))
      .catch((error: unknown) => {
        onError(error);
        outgoing.destroy();
      });
  };
}

/**
 * Makes Express-style middleware. What is not ActivityPub goes to `next`, with its body unread. Mount it before
 * any body parser, since signatures cover the bytes as they were sent.
 *
 * @example
 * app.use(createMiddleware(actor));
 */
export function createMiddleware<Data = undefined, Incoming extends IncomingMessage = IncomingMessage>(
  actor: Pick<Handlers<Data>, "handle">,
  { data }: MiddlewareOptions<Data, Incoming> = {},
): (incoming: Incoming, outgoing: ServerResponse, next: (error?: Error) => void) => void {
  const answer = async (incoming: Incoming, outgoing: ServerResponse): Promise<boolean> => {
    let response = await answerPlainPost(actor.handle, incoming, data && (() => data(incoming)));
    const request = response === undefined ? toRequest(incoming) : undefined;
    response ??= request && (await actor.handle(request, await data?.(incoming)));
    if (response !== undefined) await respond(response, incoming, outgoing);
    return response !== undefined;
  };
  return (incoming, outgoing, next) => {
    answer(incoming, outgoing).then((answered) => answered || next(), next);
  };
}
