import { acceptsActivity, isPostableMediaType } from "../../client/media-type.js";
import { registry as bundled } from "../../index.js";
import { resolveLimits } from "../limits.js";
import type { HandlerOptions } from "../options.js";
import { Refusal } from "../refusal.js";
import { BodiesInFlight } from "./bodies-in-flight.js";
import { bodySourceOf, readBody } from "./body.js";
import type { Delegate, Handler, Handlers, Incoming } from "./delegate.js";
import { resolveOrigin } from "./paths.js";
import { PLAIN_POST, PlainPosted, type PlainPostHandler } from "./plain-post.js";
import { createdResponse, errorResponse, preflightResponse, servedResponse } from "./responses.js";

type Step<Data> = (incoming: Incoming<Data>) => Promise<Response | undefined>;
type Box = "inbox" | "outbox";

const READERS = { inbox: "getInbox", outbox: "getOutbox", object: "getObject" } as const;

function isRead({ method }: Request): boolean {
  return method === "GET" || method === "HEAD";
}

function isPreflight({ method, headers }: Request): boolean {
  return method === "OPTIONS" && headers.has("access-control-request-method");
}

function asksForActivity(request: Request): boolean {
  return isRead(request) && acceptsActivity(request.headers.get("accept"));
}

function postsActivity(request: Request): boolean {
  return request.method === "POST" && isPostableMediaType(request.headers.get("content-type"));
}

/** Makes the handlers and the router for any behaviour. `createActor` calls this with the side effects of ActivityPub. */
export function createCustomActor<Data = undefined>(
  delegate: Delegate<Data>,
  options: HandlerOptions<Data>,
): Handlers<Data> {
  const origin = resolveOrigin(options.origin);
  const limits = resolveLimits(options.limits);
  const bodies = new BodiesInFlight(limits.bodyBytesInFlight);
  const { registry = bundled } = options;
  const takesPosts = { inbox: options.federating !== false, outbox: options.social !== false };

  function checkMethod({ method }: Request, box: Box): void {
    if (method === "POST" && takesPosts[box]) return;
    const allow = takesPosts[box] ? "GET, HEAD, POST" : "GET, HEAD";
    throw new Refusal(405, "method-not-allowed", `This ${box} does not take ${method} requests.`, { allow });
  }

  async function post(incoming: Incoming<Data>, box: Box): Promise<Response> {
    const { request } = incoming;
    checkMethod(request, box);
    if (!postsActivity(request))
      throw new Refusal(415, "unsupported-media-type", "The body must be application/activity+json.");
    const share = bodies.open();
    try {
      const posted = { ...incoming, ...(await readBody(bodySourceOf(request), registry, limits, share)) };
      if (box === "outbox") return createdResponse(await delegate.postOutbox(posted));
      await delegate.postInbox(posted);
      return new Response(null, { status: 202 });
    } finally {
      share.release();
    }
  }

  /** What `post` does for an inbox, without a `Request`. Whatever `post` would refuse unread is left to it. */
  const postPlain: PlainPostHandler<Data> = async (plain, dataOf) => {
    if (!takesPosts.inbox || !isPostableMediaType(plain.headers["content-type"])) return undefined;
    const refuse = (error: unknown): Response => errorResponse(error, plain.toRequest(), options);
    const url = new URL(origin + plain.url.pathname + plain.url.search);
    try {
      if ((await delegate.locate(url)) !== "inbox") return undefined;
    } catch (error) {
      return refuse(error);
    }
    const data = ((dataOf && (await dataOf())) ?? options.data) as Data;
    const share = bodies.open();
    try {
      await delegate.postInbox(new PlainPosted(plain, url, data, await readBody(plain, registry, limits, share)));
      return "accepted";
    } catch (error) {
      return refuse(error);
    } finally {
      share.release();
    }
  };

  async function get(incoming: Incoming<Data>, kind: keyof typeof READERS): Promise<Response | undefined> {
    const served = await delegate[READERS[kind]](incoming);
    return served && servedResponse(incoming.request, served);
  }

  async function route(incoming: Incoming<Data>, isWanted: boolean): Promise<Response | undefined> {
    const { request, url } = incoming;
    if (!isRead(request)) {
      const box = await delegate.locate(url);
      return box && (isPreflight(request) ? preflightResponse() : post(incoming, box));
    }
    const discovered = await delegate.discover?.(incoming);
    return discovered ?? (isWanted ? get(incoming, (await delegate.locate(url)) ?? "object") : undefined);
  }

  /** With no pages to offer, the whole server gives JSON to whoever does not insist on HTML, and sends browsers on. */
  async function routeAll(incoming: Incoming<Data>): Promise<Response> {
    const { request } = incoming;
    if (isPreflight(request)) return preflightResponse();
    const accept = request.headers.get("accept") || "*/*";
    const isWanted = acceptsActivity(accept) || (accept.includes("/*") && !accept.includes("html"));
    const response = await route(incoming, isWanted);
    if (response !== undefined) return response;
    if (isWanted || !isRead(request)) throw new Refusal(404, "not-found", "There is nothing at this URL.");
    const page = await delegate.findPage?.(incoming);
    if (page !== undefined) return new Response(null, { status: 302, headers: { location: page, vary: "Accept" } });
    throw new Refusal(406, "not-acceptable", "This server has no pages. Ask for application/activity+json.");
  }

  async function answer<Result>(
    request: Request,
    data: Data | undefined,
    step: (incoming: Incoming<Data>) => Promise<Result>,
  ): Promise<Result | Response> {
    try {
      const { pathname, search } = new URL(request.url);
      return await step({ request, url: new URL(origin + pathname + search), data: (data ?? options.data) as Data });
    } catch (error) {
      return errorResponse(error, request, options);
    }
  }

  function handler(applies: (request: Request) => boolean, step: Step<Data>): Handler<Data> {
    return async (request, data) => (applies(request) ? answer(request, data, step) : undefined);
  }

  const fetch: Handlers<Data>["fetch"] = (request) => answer(request, undefined, routeAll);
  const handle: Handler<Data> = (request, data) =>
    answer(request, data, (incoming) => route(incoming, asksForActivity(request)));
  return {
    fetch: Object.assign(fetch, { [PLAIN_POST]: postPlain }),
    handle: Object.assign(handle, { [PLAIN_POST]: postPlain }),
    postInbox: handler(postsActivity, (incoming) => post(incoming, "inbox")),
    postOutbox: handler(postsActivity, (incoming) => post(incoming, "outbox")),
    getInbox: handler(asksForActivity, (incoming) => get(incoming, "inbox")),
    getOutbox: handler(asksForActivity, (incoming) => get(incoming, "outbox")),
    getObject: handler(asksForActivity, (incoming) => get(incoming, "object")),
  };
}
