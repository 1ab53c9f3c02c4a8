import type { Activity, NoteInput } from "../../generated/activitystreams/index.js";
import type { Client } from "../client/client.js";
import type { AnyType } from "../model/type.js";
import type { Resource } from "../model/value.js";
import type { Account, Accounts } from "./accounts/account.js";
import type { Database, Entry } from "./database.js";
import type { DeliveryWorker } from "./delivery/worker.js";
import type { EntryQuery, Owner, Ownership, TransactionContext } from "./effects/api.js";
import type { Delegate, Handlers } from "./http/delegate.js";

/** How `send` differs from a client's post. */
export interface SendOptions {
  /** With `false`, the activity is stored and has its side effects, but goes to nobody until it is sent again. */
  readonly deliver?: boolean | undefined;
}

/** What a callback is given beside the activity. */
export interface CallbackContext<Data = undefined> {
  readonly data: Data;
  /** The accounts whose inbox the activity has just entered; for an outbox callback, the one that sent it. */
  readonly accounts: readonly Account[];
  /** How often the callback has thrown for this activity before. */
  readonly failures: number;
  /** Like the server's `send`, but committed when the callback returns, so that a retry sends nothing twice. */
  send(outbox: Account | string, value: Resource): Promise<Activity>;
  /** Like the server's `reply`, and committed as `send` is here. */
  reply(account: Account | string, parent: Resource, note: NoteInput): Promise<Activity>;
}

/** Is called at least once for an activity: if it throws, it is called again later. */
export type Callback<Value, Data> = (value: Value, context: CallbackContext<Data>) => unknown;

/** The callbacks of the inbox or the outbox. As in a `TypeResolver`, the most specific one alone runs. */
export interface Callbacks<Data = undefined> {
  /** Runs after the default side effect has been committed. */
  on<Value extends Resource>(type: AnyType<Value>, callback: Callback<Value, Data>): this;
  /** Runs in place of the default side effect. The activity is still authenticated, stored and listed. */
  replace<Value extends Resource>(type: AnyType<Value>, callback: Callback<Value, Data>): this;
  /** Runs after the default side effect of whatever no other callback takes, unknown types included. */
  otherwise(callback: Callback<Resource, Data>): this;
}

/** The collections of an account, then those of an object; `items` is the content of a collection that was created. */
export type CollectionName =
  | ("inbox" | "outbox" | "followers" | "following" | "liked" | "blocks" | "followRequests")
  | ("likes" | "shares" | "replies" | "items");

/** A server that carries out ActivityPub for its accounts. */
export interface SideEffectActor<Data = undefined> extends Handlers<Data> {
  readonly origin: string;
  readonly accounts: Accounts;
  readonly inbox: Callbacks<Data>;
  readonly outbox: Callbacks<Data>;
  readonly database: Database;
  /** The guarded client, whose fetches the instance actor signs. */
  readonly client: Client;
  /** The queue's worker, for a process that only delivers, or that waits until all is delivered. */
  readonly worker: DeliveryWorker;
  /** The behaviour behind the handlers, for `createCustomActor` to build on. */
  readonly delegate: Delegate<Data>;
  /**
   * Posts to an account's outbox, named by the account, its id or the outbox's URL, and gives the activity once it is
   * committed. Ids that the value has are kept, and an activity whose id was sent before is not sent again.
   */
  send(outbox: Account | string, value: Resource, options?: SendOptions): Promise<Activity>;
  /** Sends a `Note` in reply to `parent` that mentions its author, and is no more public than it. */
  reply(account: Account | string, parent: Resource, note: NoteInput): Promise<Activity>;
  /** A stored object or activity, whoever may read it. A deleted one is a `Tombstone`. */
  get(id: string): Promise<Resource | undefined>;
  /**
   * Those of some stored objects that an actor, or with no actor anybody, may see, in the order given. It leaves out
   * what is deleted, what comes from a deleted or shut-out actor, and what a block in either direction hides.
   */
  readable(ids: readonly string[], reader?: string): Promise<Resource[]>;
  /** Whether anything of an actor's is shown to a reader: the actor is not deleted, shut out, or blocked by the reader. */
  isShown(actor: string, reader?: string): Promise<boolean>;
  /** Whose a stored object is. Unlike its `attributedTo`, this has been checked. */
  ownership(id: string): Promise<Ownership | undefined>;
  /** The ids in a collection of an account or an object, newest first, whoever may read them. */
  items(owner: Account | string, collection: CollectionName): AsyncIterable<string>;
  /** The same for a collection that an effect keeps. */
  items(owner: Account | string, collection: string): AsyncIterable<string>;
  count(owner: Account | string, collection: CollectionName): Promise<number>;
  count(owner: Owner, collection: string): Promise<number>;
  /** An item's entry in a collection, if it is there. */
  entry(owner: Owner, collection: string, item: string): Promise<Entry | undefined>;
  /** One page of a collection, built-in or an effect's, newest first. */
  entries(owner: Owner, collection: string, range: EntryQuery): Promise<Entry[]>;
  /**
   * Runs `work` in a transaction, with what an effect can do there. Transactions that have one of their `locks` in common
   * run one after the other. After a conflict `work` is rolled back and run again.
   */
  transact<Result>(
    work: (context: TransactionContext<Data>) => Result | Promise<Result>,
    locks?: readonly string[],
  ): Promise<Result>;
  /** Starts to deliver, and to retry callbacks, in the background. */
  start(): void;
  /** Runs the callbacks and deliveries that are due, and resolves when none is left; for tests and scheduled jobs. */
  drain(): Promise<void>;
  /** Waits for the work in hand, then closes the connections, and the database if it was opened from a file name. */
  stop(): Promise<void>;
  /** Whether the database answers. The router serves this at `paths.health`. */
  health(): Promise<{ readonly ok: boolean }>;
}
