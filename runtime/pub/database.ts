import type { DeliveryStore, DeliveryWriter } from "./delivery/store.js";

/** An object or an activity, local or remote. */
export interface StoredDocument {
  readonly id: string;
  /** The actor that may change it. */
  readonly owner: string;
  /** Whether a local actor owns it. Its id may still be on another origin, as a static site's posts are. */
  readonly local: boolean;
  /** Whether anybody may read it. */
  readonly public: boolean;
  /** Who else may read it: actors and collections, those of `bto` and `bcc` included. */
  readonly audience: readonly string[];
  /** Whether `body` is a `Tombstone`. */
  readonly deleted: boolean;
  /** JSON text, to be kept character for character. */
  readonly body: string;
  /** When it is written, in milliseconds since the epoch. Only `listDocuments` need give this back. */
  readonly storedAt?: number | undefined;
}

/** A document without its body. */
export interface DocumentHeader extends Omit<StoredDocument, "body" | "storedAt"> {
  /** The length of the body. */
  readonly bytes: number;
}

/** A document, as a walk over all of them sees it. */
export interface ListedDocument extends Pick<StoredDocument, "id" | "local" | "deleted"> {
  /** When it was last written. If that is not known, it is any time since. */
  readonly storedAt: number;
}

/** What is added to a collection. */
export interface NewEntry {
  /** An id, which a collection holds once. */
  readonly item: string;
  /** Whether anybody may see that the item is there. */
  readonly public: boolean;
  /** The activity that put it there, such as a follower's `Follow`. */
  readonly activity?: string | undefined;
}

/** One row of a collection. */
export interface Entry extends NewEntry {
  /** A safe integer above 0. It never changes, and is greater than that of each entry added to the collection before. */
  readonly position: number;
}

/** Which entries of a collection to read. With neither bound, they are the newest. */
export interface EntryRange {
  readonly limit: number;
  /** The entries next below this position. */
  readonly olderThan?: number | undefined;
  /** The entries next above this position, so 0 gives the oldest. It is never given with `olderThan`. */
  readonly newerThan?: number | undefined;
  readonly publicOnly?: boolean | undefined;
}

/** A local actor's private key. */
export interface ActorKey {
  /** The id under which the public half is published. */
  readonly id: string;
  readonly type: "rsa" | "ed25519";
  /** PEM or multibase text. */
  readonly privateKey: string;
}

/** What only this server knows of a local actor. Its profile is the document of the same id. */
export interface ActorRecord {
  readonly id: string;
  /** Its `acct:` URI and the URLs of its collections, by role. No two actors share an address. */
  readonly addresses: { readonly [role: string]: string };
  readonly keys: readonly ActorKey[];
  /** The SHA-256 of its bearer token, in hexadecimal. */
  readonly tokenHash?: string | undefined;
}

/** Work that a committed activity still calls for, such as a callback. It is kept until it succeeds. */
export interface Task {
  readonly id: string;
  /** JSON text. */
  readonly payload: string;
  /** How often it has failed. */
  readonly failures: number;
  /** When it may next be taken, in milliseconds since the epoch. */
  readonly dueAt: number;
}

/**
 * The reads of a store. Ids and collection names are opaque, case-sensitive text of at most 2,300 bytes, without NUL.
 * A collection needs no creating: one that was never added to is empty. No cost grows with a collection's size.
 */
export interface DatabaseReader {
  /** Those of the documents that exist, in any order. At most 200 are asked for at once. */
  getDocuments(ids: readonly string[]): Promise<StoredDocument[]>;
  getEntry(collection: string, item: string): Promise<Entry | undefined>;
  /** Entries, newest first whichever bound is given. */
  getEntries(collection: string, range: EntryRange): Promise<Entry[]>;
  /** How many entries a collection has, and how many of them are public. */
  countEntries(collection: string): Promise<{ readonly all: number; readonly public: number }>;
  /** The local actor that has this id, or this among its `addresses`. */
  findActor(address: string): Promise<ActorRecord | undefined>;
  findActorByToken(tokenHash: string): Promise<ActorRecord | undefined>;
  /** Like `getDocuments`, without the bodies. Without this method, whole documents are read a few at a time. */
  getHeaders?(ids: readonly string[]): Promise<DocumentHeader[]>;
  /**
   * Like `getEntries`, for one reader: the public entries, and those whose item or activity is a private document that
   * has the reader as its owner, in its audience, or in a collection that the audience names. It may give some more,
   * which the server sifts out. Without this method, the server sifts at most a thousand hidden entries for one page.
   */
  getEntriesFor?(collection: string, reader: string, range: EntryRange): Promise<Entry[]>;
  /**
   * Up to `limit` of an owner's documents that are not deleted, in any order. Without this method, what a deleted actor
   * leaves behind is never served, but not all of it is erased.
   */
  getIdsOwnedBy?(owner: string, limit: number): Promise<string[]>;
  /** Up to `limit` of the collections that hold an item. Without it, a deleted actor's activities stay as tombstones. */
  getCollectionsWith?(item: string, limit: number): Promise<string[]>;
}

/**
 * The writes of a store; its reads see them. Each method is atomic against other transactions: of two that insert,
 * add, remove, mark or finish the same thing at once, exactly one is told `true`. Calls are made one at a time.
 */
export interface Transaction extends DatabaseReader, DeliveryWriter {
  /** Stores a document unless its id is taken, and says whether it did. */
  insertDocument(document: StoredDocument): Promise<boolean>;
  /** Stores a document in place of any with its id. */
  putDocument(document: StoredDocument): Promise<void>;
  /** Forgets a document, and leaves no tombstone. The option `retention` needs this method. */
  removeDocument?(id: string): Promise<void>;
  /** Adds the newest entry and counts it. If the item is there already, nothing changes and the answer is `false`. */
  addEntry(collection: string, entry: NewEntry): Promise<boolean>;
  /** Says whether the item was there. */
  removeEntry(collection: string, item: string): Promise<boolean>;
  /** Stores an actor in place of any with its id. It fails if another actor has one of its addresses. */
  putActor(actor: ActorRecord): Promise<void>;
  /** Sets a duplicate mark, and says whether it is new. The mark may be pruned after `expiresAt`. */
  mark(key: string, expiresAt: number): Promise<boolean>;
  /** Stores a task in place of any with its id. */
  putTask(task: Task): Promise<void>;
  /** Removes a task, and says whether it was there. */
  finishTask(id: string): Promise<boolean>;
}

/** Everything that a server keeps. Any number of processes may share one. Its own reads see committed data only. */
export interface Database extends DatabaseReader {
  readonly deliveries: DeliveryStore;
  /**
   * Commits all that `work` writes, durably, before it resolves; or nothing, if `work` throws. Transactions that have
   * one of their `locks` in common run one after the other, and the later sees what the earlier wrote. After a
   * conflict or a deadlock the store may roll back and call `work` again. `work` never waits for the network, and
   * uses the store through its argument alone.
   */
  transaction<Result>(work: (transaction: Transaction) => Promise<Result>, locks?: readonly string[]): Promise<Result>;
  /** Removes a task within moments, with whatever else is then committed, and resolves once it has. */
  finishTaskSoon?(id: string): Promise<void>;
  /** Takes up to `limit` tasks that are due at `now`, earliest first, and atomically moves their `dueAt` to `until`. */
  takeTasks(now: number, until: number, limit: number): Promise<Task[]>;
  /** The next documents in the order of their ids, from `""` on. The option `retention` needs this method. */
  listDocuments?(after: string, limit: number): Promise<ListedDocument[]>;
  /** Forgets the duplicate marks that have expired. */
  prune(now: number): Promise<void>;
  close(): Promise<void>;
}
