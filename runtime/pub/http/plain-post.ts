// Lets a host such as Node hand an inbox a POST without making a `Request`, its `Headers` and its stream, which
// together cost about as much as checking the signature.
import type { RequestMessage } from "../../signatures/index.js";
import type { BodySource } from "./body.js";
import type { Incoming, Posted } from "./delegate.js";

/** A POST as its host has it. */
export interface PlainPost extends BodySource {
  readonly method: "POST";
  readonly url: URL;
  /** Values by lower-case name, with repeated headers joined. */
  readonly headers: { readonly [name: string]: string | undefined };
  /** The same as a `Request`, with no body, for a hook that asks for one. */
  toRequest(): Request;
}

/** Gives `"accepted"` for a 202, and nothing where the POST is not for an inbox: its body is then still unread. */
export type PlainPostHandler<Data> = (
  post: PlainPost,
  data?: () => Data | Promise<Data>,
) => Promise<Response | "accepted" | undefined>;

/**
 * The member of `fetch` and of `handle` that takes a plain POST in their place. It stands on the function, so that an
 * application which wraps one still sees every request.
 */
export const PLAIN_POST: unique symbol = Symbol("plain POST");

export function plainPostHandlerOf<Data>(handler: object): PlainPostHandler<Data> | undefined {
  return (handler as { readonly [PLAIN_POST]?: PlainPostHandler<Data> })[PLAIN_POST];
}

/** A plain POST as a delegate gets it. Its `request` is made when it is first read, a spread included. */
export class PlainPosted<Data> implements Posted<Data> {
  static readonly #REQUEST: PropertyDescriptor = {
    enumerable: true,
    get(this: PlainPosted<unknown>): Request {
      this.#request ??= this.#post.toRequest();
      return this.#request;
    },
  };

  declare readonly request: Request;
  readonly url: URL;
  readonly data: Data;
  readonly body: Posted["body"];
  readonly json: Posted["json"];
  readonly value: Posted["value"];
  readonly #post: PlainPost;
  #request: Request | undefined;

  constructor(post: PlainPost, url: URL, data: Data, { body, json, value }: Pick<Posted, "body" | "json" | "value">) {
    this.#post = post;
    this.url = url;
    this.data = data;
    this.body = body;
    this.json = json;
    this.value = value;
    Object.defineProperty(this, "request", PlainPosted.#REQUEST);
  }

  /** The method, the URL and the headers of any request, without making a `Request` for a plain one. */
  static headOf(incoming: Incoming<unknown>): Pick<RequestMessage, "method" | "url" | "headers"> {
    return #post in incoming ? incoming.#post : incoming.request;
  }
}
