import type { Resource } from "../../model/value.js";
import type { ActorKey } from "../database.js";

/** A local actor: one whose keys this server holds. */
export interface Account {
  readonly id: string;
  /** `name@host`. */
  readonly handle: string;
  readonly inbox: string;
  readonly outbox: string;
  readonly followers: string;
}

/** What a new account is made of. */
export interface NewAccount {
  /** The user name in its handle and its URLs: letters, digits and `_`, with `.` and `-` inside. */
  readonly name: string;
  /**
   * Its actor document, as in `Service.create({ summary })`. Default: a bare `Person`. What it leaves out is filled
   * in: id, collections, keys. An `id` on another origin makes an account whose documents are served there, and of
   * whose URLs this server answers only those on its own origin, usually `inbox` and `followers`.
   */
  readonly profile?: Resource | undefined;
  /** Its private keys, of which one must be RSA. Default: a new RSA key and a new Ed25519 key. */
  readonly keys?: readonly ActorKey[] | undefined;
}

/** The local actors. An account is named by its id, its user name, its handle, or the URL of one of its collections. */
export interface Accounts {
  /** Makes an account, and gives its bearer token, of which only a hash is kept. A name that is taken is refused. */
  add(account: NewAccount): Promise<Account & { readonly token: string }>;
  /**
   * Makes the account unless it exists. If it does, it takes the given `profile`, the given `keys` replace its keys of
   * the same types, and nothing is sent.
   */
  ensure(account: NewAccount): Promise<Account>;
  get(account: string): Promise<Account | undefined>;
  /** Newest first, without the instance actor. */
  list(): AsyncIterable<Account>;
  /** Gives an account a new bearer token, and voids the old one. */
  renewToken(account: Account | string): Promise<string>;
  /**
   * Deletes an account for good, and tells other servers. Its posts are no longer served, and are erased in batches. Its
   * keys go once its `Delete` has been delivered, and its name stays taken.
   */
  remove(account: Account | string): Promise<void>;
}
