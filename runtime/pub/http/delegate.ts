import type { JsonObject, Resource } from "../../model/value.js";

/** Answers a request, or gives `undefined` when it is not ActivityPub, so that the application can serve HTML. */
export type Handler<Data = undefined> = (request: Request, data?: Data) => Promise<Response | undefined>;

/** The HTTP side of a server. Each member may be passed around without its object. */
export interface Handlers<Data = undefined> {
  /** The router as a whole server: it answers 404 or 406 where `handle` would give nothing. */
  readonly fetch: (request: Request) => Promise<Response>;
  /** The router, for a server that has pages of its own. */
  readonly handle: Handler<Data>;
  readonly postInbox: Handler<Data>;
  readonly postOutbox: Handler<Data>;
  readonly getInbox: Handler<Data>;
  readonly getOutbox: Handler<Data>;
  /** Serves actors, objects, activities and the other collections. */
  readonly getObject: Handler<Data>;
}

/** A request as a delegate gets it. */
export interface Incoming<Data = undefined> {
  readonly request: Request;
  /** The request's path and query on the configured origin. */
  readonly url: URL;
  readonly data: Data;
}

/** A POST whose body has been read and parsed, and not yet authenticated. */
export interface Posted<Data = undefined> extends Incoming<Data> {
  readonly body: Uint8Array;
  readonly json: JsonObject;
  readonly value: Resource;
}

/** A document to answer a GET with. */
export interface Served {
  readonly json: JsonObject;
  /** Whether anybody would get the same, so that a shared cache may keep it. */
  readonly public: boolean;
  /** Whether it is a `Tombstone`, which goes with status 410. */
  readonly gone?: boolean | undefined;
}

/**
 * The behaviour behind the handlers, which see to methods, media types, size limits, parsing and error answers.
 * A method refuses a request by throwing a `Refusal`.
 */
export interface Delegate<Data = undefined> {
  /** Tells the router whether a URL is an inbox or an outbox. */
  locate(url: URL): Promise<"inbox" | "outbox" | undefined>;
  /** Authenticates and applies an activity. The answer is 202. */
  postInbox(posted: Posted<Data>): Promise<void>;
  /** Authenticates and applies a client's post, and gives the activity's id. The answer is 201. */
  postOutbox(posted: Posted<Data>): Promise<string>;
  /** Each of the three reads gives `undefined` for what is missing, or must look missing to the one who asks. */
  getInbox(incoming: Incoming<Data>): Promise<Served | undefined>;
  getOutbox(incoming: Incoming<Data>): Promise<Served | undefined>;
  getObject(incoming: Incoming<Data>): Promise<Served | undefined>;
  /** Answers a GET that needs no negotiation, such as WebFinger. The router asks this first. */
  discover?(incoming: Incoming<Data>): Promise<Response | undefined>;
  /** The address of the web page for what is at a URL. `fetch` sends a browser there, in place of answering 406. */
  findPage?(incoming: Incoming<Data>): Promise<string | undefined>;
}
