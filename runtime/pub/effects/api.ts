import type { Activity } from "../../../generated/activitystreams/index.js";
import type { Client } from "../../client/client.js";
import type { AnyType } from "../../model/type.js";
import type { Json, JsonObject, Resource } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import type { Entry, EntryRange, Transaction } from "../database.js";

type Awaitable<T> = T | Promise<T>;

/** Whom a collection belongs to: an account, or anything else that has an id, or that id. */
export type Owner = { readonly id: string } | string;

/** Whose a stored object is, and whether anybody may read it. */
export interface Ownership {
  /** The id of the actor that may change it. */
  readonly owner: string;
  /** Whether that actor is an account of this server. */
  readonly local: boolean;
  readonly public: boolean;
}

/** Which entries of a collection to read. */
export interface EntryQuery extends EntryRange {
  /** Lets the store skip the entries whose stored item this actor may not read. It is no filter: some may still come. */
  readonly likelyFor?: string | undefined;
}

/** What an effect can read. A collection is named by its owner's id, and by a built-in name or one of your own. */
export interface EffectReader {
  /** A stored object or activity, whoever may read it. A deleted one is a `Tombstone`. */
  get(id: string | undefined): Promise<Resource | undefined>;
  /** Whose a stored object is. Unlike its `attributedTo`, this has been checked. */
  ownership(id: string | undefined): Promise<Ownership | undefined>;
  /** Whether an actor, or with no actor anybody, may read a stored object. */
  mayRead(id: string | undefined, reader?: string): Promise<boolean>;
  /** The local account that has a name, a handle or an id. */
  account(name: string | undefined): Promise<Account | undefined>;
  has(owner: Owner | undefined, collection: string, item: string | undefined): Promise<boolean>;
  /** An item's entry in a collection, which names the activity that added it. */
  entry(owner: Owner | undefined, collection: string, item: string | undefined): Promise<Entry | undefined>;
  count(owner: Owner | undefined, collection: string): Promise<number>;
  /** All the items of a collection, newest first. */
  items(owner: Owner | undefined, collection: string): AsyncIterable<string>;
  /** One page of a collection, newest first. */
  entries(owner: Owner | undefined, collection: string, range: EntryQuery): Promise<Entry[]>;
}

/** Who may see an item when its collection is served. The collection's owner sees all. */
export interface AddOptions {
  /** Whether anybody may. Default: if the activity is public, and the item is not a stored private object. */
  readonly public?: boolean | undefined;
  /** The id of the stored activity whose audience may. Default: the activity in hand, unless `public` is given. */
  readonly activity?: string | undefined;
}

/** How `edit` differs from the usual. */
export interface EditOptions {
  /** With `false` no `Update` is sent, and `updated` stays as it is. */
  readonly tell?: boolean | undefined;
}

/** When a job runs. */
export interface ScheduleOptions {
  /** The earliest time, in milliseconds since 1970. Default: now. */
  readonly at?: number | undefined;
  /** Names this run of the job. It takes the place of a waiting one with the same key, and `unschedule` finds it. */
  readonly key?: string | undefined;
}

/** What can be done in a transaction. All of it commits together, or none of it. */
export interface TransactionContext<Data = undefined> extends EffectReader {
  readonly data: Data;
  /** The time by the server's clock, in milliseconds since 1970. */
  readonly now: number;
  /** The store's own transaction. Make one call at a time, and none while another member of this context is at work. */
  readonly transaction: Transaction;
  /** Adds an item to a collection of your own, and says whether it is new there. */
  add(owner: Owner | undefined, collection: string, item: string | undefined, options?: AddOptions): Promise<boolean>;
  /** Takes an item out of a collection of your own, and says whether it was there. */
  remove(owner: Owner | undefined, collection: string, item: string | undefined): Promise<boolean>;
  /**
   * Changes a local object, sends an `Update` from its owner, and gives the new value. No other process changes the
   * object in between. If `change` returns nothing, or what it was given, nothing happens. Who may cause the edit is
   * yours to check, and so is the object's type.
   */
  edit<Value extends Resource = Resource>(
    id: string | undefined,
    change: (value: Value) => Awaitable<Value | undefined>,
    options?: EditOptions,
  ): Promise<Value>;
  /** Sends from any local account, with the activity's own side effects, and gives the activity with its ids. */
  send(outbox: Account | string, value: Resource): Promise<Activity>;
  /**
   * Stores an object without an activity, unless its id is taken, and gives its id. It is an account's own, which gets
   * an id if it has none, or else one that you have fetched from its own server. Its addressing says who may read it.
   */
  store(owner: Account | string, value: Resource): Promise<string>;
  /** Has one of the effects' `jobs` run later, by a server that is started or drained. */
  schedule(job: string, payload: Json, options?: ScheduleOptions): Promise<void>;
  /** Withdraws a waiting job, and says whether there was one. */
  unschedule(job: string, key: string): Promise<boolean>;
}

/** A stored object that has just been created, replaced or deleted. */
export interface ObjectChange<Value extends Resource = Resource> extends Ownership {
  readonly id: string;
  /** What it was, unless it is new. */
  readonly before: Value | undefined;
  /** What it is now, unless it was deleted. */
  readonly after: Value | undefined;
}

/** Who did an activity, and for whom. */
export interface ActivitySource {
  /** The id of the authenticated actor. */
  readonly author: string;
  /** Whether the author is a local account, so that the activity came by its outbox. */
  readonly local: boolean;
  /** The ids of the local accounts that the activity is for. */
  readonly accounts: readonly string[];
  /** The id of the group that announced the activity, if one did. */
  readonly group: string | undefined;
}

/** What an effect is given before its transaction, when it may still use the network. */
export interface PrepareContext<Data = undefined> extends EffectReader, ActivitySource {
  readonly data: Data;
  /** The guarded client. */
  readonly client: Client;
  /**
   * Fetches the object that has an id, within the activity's `limits.fetches`, and once however many effects ask. It
   * gives nothing if the id's server has no such object, and throws if that server cannot be reached.
   */
  fetch(id: string): Promise<Resource | undefined>;
}

/** What an effect is given in its transaction. */
export interface EffectContext<Data = undefined, Prepared = undefined>
  extends TransactionContext<Data>,
    ActivitySource {
  /** What `prepare` gave. */
  readonly prepared: Prepared;
  /** An object as it was before the built-in effect of this activity replaced or deleted it. */
  previous(id: string | undefined): Resource | undefined;
  /** The JSON of the activity that is being received or sent, with its proofs. In `undo`, that is the `Undo`. */
  readonly json: JsonObject;
  /** Passes that JSON on to an account's followers on other servers. */
  forward(account: Account | string): Promise<void>;
}

/** Further addressees of an activity that an account sends. Those in `bcc` are not written into it. */
export interface Reach {
  readonly to?: readonly string[] | undefined;
  readonly cc?: readonly string[] | undefined;
  readonly bcc?: readonly string[] | undefined;
}

/** What an activity of one type does. */
export interface EffectDefinition<Value extends Resource, Prepared = undefined, Data = undefined> {
  /** The properties without which the activity is refused. */
  readonly needs?: readonly ("object" | "target")[] | undefined;
  /** With `true` it runs after the effect of the most specific type, built-in or not, instead of competing with it. */
  readonly alongside?: boolean | undefined;
  /** Its collections that are served at `ID/NAME` for every local actor and object, even one that does not name them. */
  readonly serves?: readonly string[] | undefined;
  /** The same for short collections, which are served as one document with their newest 200 items, and have no pages. */
  readonly servesWhole?: readonly string[] | undefined;
  /** Whom the activity also goes to when an account sends it. */
  reaches?(activity: Value, context: PrepareContext<Data>): Awaitable<Reach | undefined>;
  /** The URLs of further inboxes that it is posted to, such as a relay's. They give nobody the right to read it. */
  inboxes?(activity: Value, context: PrepareContext<Data>): Awaitable<readonly string[]>;
  /** Runs before the transaction, and may fetch. It runs again if the activity is delivered again. */
  prepare?(activity: Value, context: PrepareContext<Data>): Awaitable<Prepared>;
  /** Takes effect once for each activity. After a conflict it is rolled back and run again, so do nothing else here. */
  apply?(activity: Value, context: EffectContext<Data, Prepared>): unknown;
  /** The reverse, for the stored activity, when its own actor sends an `Undo` of it. */
  undo?(activity: Value, context: EffectContext<Data>): unknown;
  /** Runs in the transaction each time that the activity enters local inboxes. `accounts` are just their owners. */
  arrive?(activity: Value, context: EffectContext<Data>): unknown;
  /** For a type of object: runs in the transaction that stores, replaces or deletes one, whatever the cause. */
  watch?(change: ObjectChange<Value>, context: TransactionContext<Data>): unknown;
  /** What `schedule` can ask for, by name. A job commits once, in a transaction of its own. If it throws, it is retried. */
  readonly jobs?:
    | { readonly [name: string]: (payload: never, context: TransactionContext<Data>) => unknown }
    | undefined;
}

/** An entry for the `effects` option, made by `defineEffect`. */
export interface Effect {
  readonly type: AnyType;
}
