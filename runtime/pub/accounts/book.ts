import { base64urlnopad, hex } from "@scure/base";
import { Application } from "../../../generated/activitystreams/index.js";
import { ExpiringCache, SharedWork } from "../../client/cache.js";
import { type Handle, parseHandle } from "../../client/handle.js";
import type { Signer } from "../../client/options.js";
import { FedloomError } from "../../model/errors.js";
import { hash } from "../../signatures/crypto/platform.js";
import { exportPublicKey } from "../../signatures/index.js";
import type { ActorKey, ActorRecord, Database } from "../database.js";
import { ACCOUNT_COLLECTIONS, fill } from "../http/paths.js";
import { Refusal } from "../refusal.js";
import type { ServerBase } from "../server.js";
import { ACCOUNTS, entriesIn } from "../store/collections.js";
import { getDocument, toDocument, valueIn } from "../store/documents.js";
import { getHeaders, isDeleted } from "../store/headers.js";
import { without } from "../values/fields.js";
import type { Account, Accounts, NewAccount } from "./account.js";
import { handleHostOf, hostInHandleOf, storedHostsFor } from "./handle-host.js";
import { acctOf, actorIdOf, addressesOf, completeProfile, generateKeys, instanceNameOf } from "./profile.js";

/** Other processes add accounts too, so what is known of an address is soon read again. */
const REMEMBER_MS = 1000;
const REMEMBERED_ADDRESSES = 10_000;

export async function sha256(data: string | Uint8Array): Promise<string> {
  return hex.encode(await hash("sha-256", data));
}

function newToken(): string {
  return base64urlnopad.encode(crypto.getRandomValues(new Uint8Array(32)));
}

export function signerOf({ keys }: ActorRecord): Signer | undefined {
  const key = keys.find(({ type }) => type === "rsa");
  return key && { keyId: key.id, key: key.privateKey };
}

/** The local actors. Beyond `Accounts`, it gives their records to the rest of the server. */
export class AccountBook implements Omit<Accounts, "remove"> {
  readonly #server: ServerBase;
  readonly #creating = new SharedWork<ActorRecord>();
  #known: ExpiringCache<ActorRecord | null> = emptyCache();

  constructor(server: ServerBase) {
    this.#server = server;
    // A bad `handleHost` is refused now, and not by the first request.
    handleHostOf(server);
  }

  /** The same accounts, read through another view of the database, such as an open transaction's. */
  within(database: Database): AccountBook {
    return new AccountBook({ ...this.#server, database });
  }

  async add(account: NewAccount): Promise<Account & { readonly token: string }> {
    const token = newToken();
    const record = await this.#save(account, await sha256(token));
    return { ...this.describe(record), token };
  }

  async ensure(account: NewAccount): Promise<Account> {
    return this.describe(await this.#save(account));
  }

  async get(account: string): Promise<Account | undefined> {
    const record = await this.#named(account);
    // An account that is deleted, or has left the source, keeps its record, which signs its `Delete`.
    const profile = record && (await getHeaders(this.#server.database, [record.id])).get(record.id);
    return record && profile?.deleted === false ? this.describe(record) : undefined;
  }

  async *list(): AsyncGenerator<Account> {
    for await (const { item } of entriesIn(this.#server.database, ACCOUNTS))
      yield this.describe(await this.require(item));
  }

  async renewToken(account: Account | string): Promise<string> {
    const { id } = await this.require(account);
    if (await isDeleted(this.#server.database, id)) throw new Refusal(410, "object-deleted", `${id} has been deleted.`);
    const token = newToken();
    const tokenHash = await sha256(token);
    await this.#server.database.transaction(
      async (tx) => tx.putActor({ ...((await tx.findActor(id)) as ActorRecord), tokenHash }),
      [id],
    );
    return token;
  }

  /** The local actor that has an id or an address. */
  async at(address: string): Promise<ActorRecord | undefined> {
    const known = this.#known.get(address);
    if (known !== undefined) return known ?? undefined;
    const record = await this.#server.database.findActor(address);
    const isElsewhere = address.startsWith("http") && !address.startsWith(this.#server.origin);
    if (record !== undefined || isElsewhere) this.#known.set(address, record ?? null);
    return record;
  }

  async withHandle(handle: Handle): Promise<ActorRecord | undefined> {
    let record: ActorRecord | undefined;
    for (const host of storedHostsFor(this.#server, handle)) record ??= await this.at(acctOf(handle.name, host));
    return record;
  }

  /** Drops what is remembered of the accounts, after one has been changed elsewhere in this process. */
  forget(): void {
    this.#known = emptyCache();
  }

  async isLocal(actor: string): Promise<boolean> {
    return (await this.at(actor))?.id === actor;
  }

  async require(account: Account | string): Promise<ActorRecord> {
    const name = typeof account === "string" ? account : account.id;
    const record = await this.#named(name);
    if (record === undefined) throw new Refusal(404, "unknown-account", `There is no account "${name}".`);
    return record;
  }

  /** The actor that stands for the server. Its keys are made when it is first needed. */
  async instance(): Promise<ActorRecord> {
    const { origin, paths } = this.#server;
    const id = origin + paths.instanceActor;
    const collections = Object.fromEntries(ACCOUNT_COLLECTIONS.map((role) => [role, `${id}/${role}`]));
    const create = (): Promise<ActorRecord> => {
      const name = instanceNameOf(origin);
      return this.#save({ name, profile: Application.create({ id, ...collections, manuallyApprovesFollowers: true }) });
    };
    return (await this.at(id)) ?? this.#creating.run(id, create);
  }

  describe({ id, addresses }: ActorRecord): Account {
    const { origin, paths } = this.#server;
    const { acct = "", inbox = origin + paths.sharedInbox, outbox = "", followers = "" } = addresses;
    const name = acct.slice("acct:".length, acct.lastIndexOf("@"));
    return { id, handle: `${name}@${hostInHandleOf(this.#server, id)}`, inbox, outbox, followers };
  }

  async #named(name: string): Promise<ActorRecord | undefined> {
    const { origin, paths } = this.#server;
    const handle = parseHandle(name);
    if (handle !== undefined) return this.withHandle(handle);
    if (name.includes(":")) return this.at(name);
    return (await this.at(acctOf(name, new URL(origin).host))) ?? this.at(origin + fill(paths.inbox, name));
  }

  /** Stores an account with its profile. Only `add` gives a token's hash, and then the account must be new. */
  async #save(account: NewAccount, tokenHash?: string): Promise<ActorRecord> {
    const server = this.#server;
    const id = actorIdOf(server, account);
    const isInstance = id === server.origin + server.paths.instanceActor;
    if (!isInstance && account.name.toLowerCase() === instanceNameOf(server.origin)) {
      throw new FedloomError("name-taken", `The name "${account.name}" is kept for the instance actor.`);
    }
    const keysAtHand = account.keys ?? (await server.database.findActor(id))?.keys ?? (await generateKeys(id));
    const saved = await server.database.transaction(
      async (tx) => {
        const [existing, stored] = [await tx.findActor(id), await getDocument(tx, id)];
        const rival = await tx.findActor(acctOf(account.name, new URL(id).host));
        const isAnothers = rival !== undefined && rival.id !== id;
        const isTaken = tokenHash === undefined ? isAnothers || stored?.deleted : (existing ?? rival) !== undefined;
        if (isTaken) {
          throw new FedloomError("name-taken", `The name "${account.name}" is taken by ${rival?.id ?? id}.`);
        }
        if (existing && !account.profile && !account.keys) return existing;
        const keys = account.keys ? await withOtherTypes(account.keys, existing?.keys) : (existing?.keys ?? keysAtHand);
        const kept = existing && stored && without(valueIn(server, stored), "publicKey", "assertionMethod");
        const profile = await completeProfile(server, { ...account, profile: account.profile ?? kept }, keys);
        const addresses = addressesOf(server, account.name, profile);
        const record = { id, addresses, keys, tokenHash: tokenHash ?? existing?.tokenHash };
        await tx.putActor(record);
        await tx.putDocument(toDocument(server, profile, { owner: id, local: true, public: true, audience: [] }));
        if (!isInstance) await tx.addEntry(ACCOUNTS, { item: id, public: true });
        return record;
      },
      [id],
    );
    this.#known = emptyCache();
    return saved;
  }
}

/**
 * The given keys, and the earlier keys of each type that is not among them. Replacing one key must not drop the other,
 * unless that cannot be read, and so could neither sign nor be published.
 */
async function withOtherTypes(given: readonly ActorKey[], earlier: readonly ActorKey[] = []): Promise<ActorKey[]> {
  const others = earlier.filter(({ type }) => !given.some((key) => key.type === type));
  const readings = await Promise.allSettled(others.map(({ privateKey }) => exportPublicKey(privateKey)));
  return [...given, ...others.filter((_key, index) => readings[index]?.status === "fulfilled")];
}

function emptyCache(): ExpiringCache<ActorRecord | null> {
  return new ExpiringCache(REMEMBERED_ADDRESSES, REMEMBER_MS, Date.now);
}
