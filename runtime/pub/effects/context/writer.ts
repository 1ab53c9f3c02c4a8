import { type Activity, Update } from "../../../../generated/activitystreams/index.js";
import { originOf } from "../../../client/url.js";
import { FedloomError } from "../../../model/errors.js";
import { first } from "../../../model/items.js";
import { PUBLIC, type Resource } from "../../../model/value.js";
import type { StoredDocument, Transaction } from "../../database.js";
import { addressingOf, asActivity, idOrNew } from "../../outbox/draft.js";
import { type PreparedSend, prepareSend } from "../../outbox/prepare.js";
import { recipientsOf } from "../../outbox/recipients.js";
import { checkUnchanged, locksOf, publish } from "../../outbox/send.js";
import { Refusal } from "../../refusal.js";
import type { Server } from "../../server.js";
import { checkOwnCollection } from "../../store/collections.js";
import type { Change } from "../../store/commit.js";
import { allAddressees, getDocument, valueIn } from "../../store/documents.js";
import { notOwner } from "../../store/ownership.js";
import { namedTask, namedTaskId } from "../../tasks/runner.js";
import { checkId, checkKeyText } from "../../values/checks.js";
import { type AnyValue, addressedLike, type Identified, isValue } from "../../values/fields.js";
import type { Owner, TransactionContext } from "../api.js";
import { applyContextOf } from "../apply.js";
import { createObject, updateObject } from "../state/objects.js";
import { withoutNetwork } from "./offline.js";
import { keyFor } from "./reader.js";
import { databaseWithin, Turns } from "./turns.js";

/** How many effects may each send an activity that causes the next. */
const DEEPEST_NESTING = 8;

const MOST_EDITS_AT_ONCE = 100;

/** The changes that an application makes in one transaction. */
export class Writer {
  /** The server as it looks from inside the transaction. */
  readonly server: Server;
  /** The first error that interrupted a write. The transaction must not commit after it, even if it was caught. */
  failure: { readonly error: unknown } | undefined;
  readonly #outer: Server;
  readonly #change: Change;
  readonly #activity: AnyValue | undefined;

  constructor(outer: Server, change: Change, activity: AnyValue | undefined) {
    if (outer.nesting >= DEEPEST_NESTING) {
      throw new FedloomError("effect-loop", `Effects have caused each other ${DEEPEST_NESTING} times in a row.`);
    }
    const database = databaseWithin(outer.database, change.tx, new Turns());
    this.server = { ...outer, database, accounts: outer.accounts.within(database), nesting: outer.nesting + 1 };
    this.#outer = outer;
    this.#change = change;
    this.#activity = activity;
  }

  readonly add: TransactionContext["add"] = async (owner, collection, item, options = {}) => {
    checkEntry(owner, collection, item);
    const cause = options.public === undefined ? this.#activity : undefined;
    const isOpen = options.public ?? (await this.#isPublic(item));
    const entry = { item, public: isOpen, activity: options.activity ?? cause?.id };
    return this.#write((tx) => tx.addEntry(keyFor(owner, collection), entry));
  };

  readonly remove: TransactionContext["remove"] = async (owner, collection, item) => {
    checkEntry(owner, collection, item);
    return this.#write((tx) => tx.removeEntry(keyFor(owner, collection), item));
  };

  /** An activity that calls for a fetch is sent by a job, since no transaction waits for the network. */
  readonly send: TransactionContext["send"] = async (outbox, value) => {
    const record = await this.server.accounts.require(outbox);
    const prepared = await withoutNetwork(this.server, (offline) => prepareSend(offline, record, value));
    if (prepared !== undefined) return (await this.#publish(prepared)) as Activity;
    const draft = asActivity(value);
    const id = idOrNew({ server: this.server, account: this.server.accounts.describe(record) }, draft);
    const activity = { actor: [record.id], ...draft, id };
    const job = { kind: "send", account: record.id, activity: this.server.registry.serialize(activity) } as const;
    await this.#write(() => this.#change.schedule(job));
    return activity as Activity;
  };

  /** Every change of a local object holds its owner's lock, which is why none is lost. */
  readonly edit: TransactionContext["edit"] = async (id, change, { tell = true } = {}) => {
    for (let attempt = 1; ; attempt++) {
      try {
        return (await this.#editOnce(id, change as never, tell)) as never;
      } catch (error) {
        // Edits that one effect starts together all read the same version, and all but the first must start again.
        const isConflict = error instanceof Refusal && error.code === "edit-conflict" && !this.failure;
        if (!isConflict || attempt === MOST_EDITS_AT_ONCE) throw error;
      }
    }
  };

  readonly store: TransactionContext["store"] = async (owner, value) => {
    if (!isValue(value)) throw new Refusal(400, "invalid-object", "Store a value made by `create` or `parse`.");
    const ownerId = typeof owner === "string" ? owner : owner.id;
    const account = await this.server.accounts.get(ownerId);
    const id = account ? idOrNew({ server: this.server, account }, value) : (value.id ?? "");
    for (const each of [id, account?.id ?? ownerId]) checkId(each);
    if (account === undefined && originOf(id) === this.server.origin) throw notOwner(id, ownerId);
    if ((await getDocument(this.server.database, id)) !== undefined) return id;

    const object = { ...value, id };
    const collections = account ? (await recipientsOf(this.server, account.id, object)).collections : new Map();
    const author = { id: account?.id ?? ownerId, local: account !== undefined, collections };
    const context = applyContextOf(this.#nested(), this.#change, { author, accounts: [] });
    await this.#write(() => createObject(context, object, object));
    return id;
  };

  readonly schedule: TransactionContext["schedule"] = async (name, payload, options = {}) => {
    const { at = this.server.clock.now(), key = crypto.randomUUID() } = options;
    if (this.server.effects.job(name) === undefined || !Number.isSafeInteger(Math.floor(at))) {
      throw new FedloomError("invalid-effect", `The job "${name}" must be among the effects' jobs, and have a time.`);
    }
    checkKeyText(key);
    await this.#write((tx) => tx.putTask(namedTask({ kind: "named", name, payload }, key, at)));
  };

  readonly unschedule: TransactionContext["unschedule"] = async (name, key) => {
    checkKeyText(key);
    return this.#write((tx) => tx.finishTask(namedTaskId(name, key)));
  };

  /** The server for the effects that a change of this writer causes. */
  #nested(): Server {
    return { ...this.#outer, nesting: this.server.nesting };
  }

  async #editOnce(id: string | undefined, change: (value: Resource) => unknown, tell: boolean): Promise<Resource> {
    const stored = await this.#editable(id);
    this.#change.requireLock(stored.owner);
    const earlier = valueIn(this.server, stored);
    const changed = await change(earlier);
    if (changed === undefined || changed === earlier) return earlier;
    if (!isValue(changed)) throw new Refusal(400, "invalid-object", "An edit must give a value, not plain JSON.");
    const object = { ...changed, id: stored.id };
    return tell ? this.#sendUpdate(stored, object) : this.#storeQuietly(stored, earlier, object);
  }

  async #editable(id: string | undefined): Promise<StoredDocument> {
    const stored = await getDocument(this.server.database, id);
    if (stored === undefined) throw new Refusal(404, "unknown-object", `There is no ${id ?? "object to edit"}.`);
    if (!stored.local) throw new Refusal(403, "not-owner", `${id} belongs to another server.`);
    if (stored.deleted) throw new Refusal(410, "object-deleted", `${id} has been deleted.`);
    return stored;
  }

  async #sendUpdate(stored: StoredDocument, object: Identified): Promise<Resource> {
    const record = await this.server.accounts.require(stored.owner);
    const update = { ...Update.create(), object: [object] };
    const options = { bases: [stored], isEdit: true };
    const prepared = await withoutNetwork(this.server, (offline) => prepareSend(offline, record, update, options));
    if (prepared === undefined) {
      throw new FedloomError("invalid-effect", `An effect tried to fetch while ${stored.id} was being edited.`);
    }
    return first((await this.#publish(prepared)).object) as Resource;
  }

  async #storeQuietly(stored: StoredDocument, earlier: Identified, object: Identified): Promise<Resource> {
    const addressed = addressedLike(object, { bcc: addressingOf(stored, earlier).bcc });
    const { collections } = await recipientsOf(this.server, stored.owner, addressed);
    const author = { id: stored.owner, local: true, collections };
    const context = applyContextOf(this.#nested(), this.#change, { author, accounts: [] });
    await this.#write(() => updateObject(context, object, addressed), [stored]);
    return object;
  }

  async #publish(prepared: PreparedSend): Promise<Identified> {
    for (const lock of locksOf(prepared)) this.#change.requireLock(lock);
    await this.#write(() => publish(this.#nested(), this.#change, prepared), prepared.bases);
    return prepared.activity;
  }

  async #isPublic(item: string): Promise<boolean> {
    if (this.#activity === undefined || !allAddressees(this.server, this.#activity).includes(PUBLIC)) return false;
    return (await getDocument(this.server.database, item))?.public !== false;
  }

  /** Runs `work` in its turn, unless one of the documents that it was made from has changed since. */
  #write<Result>(work: (tx: Transaction) => Promise<Result>, bases: readonly StoredDocument[] = []): Promise<Result> {
    return this.server.database.transaction(async (tx) => {
      await checkUnchanged(tx, bases);
      return work(tx).catch((error) => {
        this.failure ??= { error };
        throw error;
      });
    });
  }
}

/** Owners and items often come from an activity, so one that the store cannot keep is that activity's fault. */
function checkEntry(owner: Owner | undefined, collection: string, item: string | undefined): asserts item is string {
  checkOwnCollection(collection);
  for (const text of [typeof owner === "object" ? owner.id : owner, item]) {
    if (text === undefined)
      throw new Refusal(400, "missing-object", `An owner or an item of "${collection}" has no id.`);
    checkKeyText(text);
  }
}
