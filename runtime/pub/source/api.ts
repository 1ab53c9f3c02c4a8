import type { Resource } from "../../model/value.js";

type Awaitable<T> = T | Promise<T>;

/** Which page of an outbox is asked for. */
export interface SourcePageRequest {
  /** The most items that it may have. */
  readonly limit: number;
  /** The `next` of the page before, or nothing for the newest page. It comes from a URL, so it may be any text. */
  readonly after: string | undefined;
}

/** One page of an account's posts. */
export interface SourcePage {
  /** Objects or activities with their ids, newest first. The server leaves out those that the reader may not see. */
  readonly items: readonly Resource[];
  /** A cursor for the page after this one, if there is one. */
  readonly next?: string | undefined;
  /** How many public posts the account has. */
  readonly total?: number | undefined;
}

/**
 * An application's own accounts and posts, which the server asks for whenever it needs them and does not copy. It
 * never asks while one of its transactions is open. If a member throws, the request fails with a 5xx and changes nothing.
 */
export interface Source {
  /**
   * The profile of the account with this user name, or nothing if there is none. Handles ignore case, so the match
   * should too. The server fills in what the profile leaves out: its id, collections and keys.
   */
  account(name: string): Awaitable<Resource | null | undefined>;
  /**
   * The object at this URL of the server's origin, or nothing if there is none. `attributedTo` names its account, and
   * its addressing says who may read it.
   */
  object?(id: string): Awaitable<Resource | null | undefined>;
  /** A page of an account's posts, to serve as its outbox. Without it, the outbox lists what has been sent. */
  outbox?(name: string, page: SourcePageRequest): Awaitable<SourcePage>;
}
