// Reads a store as if the source's accounts and objects were in it.
import { sameOrigin } from "../../client/url.js";
import type { JsonObject } from "../../model/value.js";
import { completeProfile } from "../accounts/profile.js";
import type { ActorRecord, DatabaseReader, StoredDocument } from "../database.js";
import { tombstoneOf } from "../effects/state/objects.js";
import { OBJECT_COLLECTIONS } from "../http/paths.js";
import { type ServerBase, timestamp } from "../server.js";
import { keyOf } from "../store/collections.js";
import { type Access, accessOf, getDocument, toDocument, valueIn } from "../store/documents.js";
import { isActivity } from "../values/checks.js";
import { addressedLike, addressees, authorsOf, type Identified, unsigned } from "../values/fields.js";
import { type Answers, invalidSource, sourcedNameOf } from "./answers.js";
import { nameInAddress, nameInUrl } from "./names.js";
import { additionsIn, bareJsonOf, stubOf, withOverrides } from "./stub.js";

/** A profile or an object as the source has it now, with what the server always fills in. */
interface Sourced {
  readonly json: JsonObject;
  readonly owner: ActorRecord;
}

/** The reads of a store or of one transaction, with a source laid over them. */
export class SourceReader {
  readonly #server: ServerBase;
  readonly #store: DatabaseReader;
  readonly #answers: Answers;
  readonly #isTransaction: boolean;

  constructor(server: ServerBase, store: DatabaseReader, answers: Answers, isTransaction: boolean) {
    this.#server = server;
    this.#store = store;
    this.#answers = answers;
    this.#isTransaction = isTransaction;
  }

  /**
   * An account that the source no longer has keeps its record, so that its `Delete` can be signed and sent to its
   * followers. Only its inbox and its outbox are closed.
   */
  readonly findActor = async (address: string): Promise<ActorRecord | undefined> => {
    const record = await this.#store.findActor(address);
    const name = record ? sourcedNameOf(record) : nameInAddress(this.#server, address);
    const isBox = address === record?.addresses.inbox || address === record?.addresses.outbox;
    if (name === undefined || (record !== undefined && !isBox)) return record;
    const account = await this.#answers.account(name);
    return account && (record ?? this.#store.findActor(address));
  };

  readonly getDocuments = async (ids: readonly string[]): Promise<StoredDocument[]> => {
    const stored = new Map((await this.#store.getDocuments(ids)).map((document) => [document.id, document]));
    const documents: StoredDocument[] = [];
    const failures: unknown[] = [];
    for (const id of new Set(ids)) {
      try {
        const document = await this.#current(stored.get(id), await this.#sourced(id, stored.get(id)));
        if (document !== undefined) documents.push(document);
      } catch (error) {
        if (!this.#isTransaction) throw error;
        // A transaction goes on to its other questions, so that it is run again once, and not once for each.
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
    return documents;
  };

  /** The document for an object that the source has just given, as part of an outbox. */
  async documentOf(value: Identified, account: string): Promise<StoredDocument | undefined> {
    const stored = await getDocument(this.#store, value.id);
    return this.#current(stored, stored?.deleted ? undefined : await this.#completed(value, account));
  }

  /** What to store for a document: a stub if the source answers for it, and nothing if it does so for another account. */
  async toStore(document: StoredDocument): Promise<StoredDocument | undefined> {
    const sourced = document.local ? await this.#sourced(document.id, document) : undefined;
    if (sourced === undefined) return document;
    if (sourced.owner.id !== document.owner) return undefined;
    const { audience: named } = this.#accessTo(valueIn(this.#server, document), sourced.owner, []);
    const blind = document.audience.filter((reader) => !named.includes(reader));
    return stubOf(document, sourced.json, blind);
  }

  /** Asks the source for whatever may be its own. An activity that was sent, and a deletion, are the server's. */
  async #sourced(id: string, stored: StoredDocument | undefined): Promise<Sourced | undefined> {
    const server = this.#server;
    if (!sameOrigin(id, server.origin) || stored?.deleted) return undefined;
    const record = await this.findActor(id);
    if (record !== undefined) return record.id === id ? this.#profileOf(record) : undefined;
    const isCollection = OBJECT_COLLECTIONS.some((name) => id.endsWith(`/${name}`));
    const value = stored && valueIn(server, stored);
    if (isCollection || (value?.actor !== undefined && isActivity(value))) return undefined;
    if (await this.#isServersOwn(id)) return undefined;
    // A deleted account's posts are gone whatever the source says, and erasing them reads each in turn.
    if (stored !== undefined && (await getDocument(this.#store, stored.owner))?.deleted) return undefined;
    const object = await this.#answers.object(id);
    return object && this.#completed(object, stored?.owner);
  }

  /** Whether an id is the instance actor's, or a key's. No source has those, and one that is asked may well throw. */
  async #isServersOwn(id: string): Promise<boolean> {
    const { origin, paths } = this.#server;
    const [holder = id] = id.split("#", 1);
    if (holder === origin + paths.instanceActor) return true;
    return holder !== id && (await this.#store.findActor(holder))?.keys.some((key) => key.id === id) === true;
  }

  async #profileOf(owner: ActorRecord): Promise<Sourced | undefined> {
    const name = sourcedNameOf(owner) ?? nameInUrl(this.#server, "actor", owner.id);
    const account = name === undefined ? undefined : await this.#answers.account(name);
    if (account?.id !== owner.id) return undefined;
    return { json: this.#server.registry.serialize(await completeProfile(this.#server, account, owner.keys)), owner };
  }

  /** Gives an object its author and its collections. One whose account has gone, or has been deleted, is gone too. */
  async #completed(object: Identified, likelyOwner: string | undefined): Promise<Sourced | undefined> {
    const server = this.#server;
    const { id } = object;
    const name = nameInUrl(server, "object", id);
    const author = authorsOf(object)[0] ?? likelyOwner ?? (name && (await this.#answers.account(name))?.id);
    if (!author || !sameOrigin(author, server.origin)) {
      throw invalidSource(`The source gave ${id} without the id of an account in "attributedTo".`);
    }
    const owner = await this.findActor(author);
    const [profile] = owner?.id === author ? await this.getDocuments([author]) : [];
    if (owner === undefined || profile === undefined || profile.deleted) return undefined;
    const isActed = object.actor !== undefined;
    const collections = isActed || /[?#]/.test(id) ? [] : OBJECT_COLLECTIONS.map((each) => [each, `${id}/${each}`]);
    const defaults = { ...(!isActed && { attributedTo: [author] }), ...Object.fromEntries(collections) };
    return { json: server.registry.serialize(unsigned({ ...defaults, ...object })), owner };
  }

  #accessTo(value: Identified, { id, addresses }: ActorRecord, blind: readonly string[]): Access {
    if (value.id === id) return { owner: id, local: true, public: true, audience: [] };
    const collections = (["followers", "following"] as const).map(
      (name) => [addresses[name] ?? "", keyOf(name, id)] as const,
    );
    const access = accessOf({ id, local: true, collections: new Map(collections) }, addressees(value));
    return { ...access, audience: [...access.audience, ...blind] };
  }

  /** The source's version with the server's additions, or else what is stored. */
  async #current(
    stored: StoredDocument | undefined,
    sourced: Sourced | undefined,
  ): Promise<StoredDocument | undefined> {
    const additions = additionsIn(stored);
    if (sourced === undefined) return stored && additions ? this.#vanished(stored) : stored;
    const json = additions ? withOverrides(sourced.json, additions) : sourced.json;
    const value = this.#server.registry.parse(json) as Identified;
    const access = this.#accessTo(value, sourced.owner, additions?.blind ?? []);
    return toDocument(this.#server, value, access);
  }

  /**
   * What the application has removed reads as deleted, with its addressing, so that a `Delete` reaches whoever got it.
   * That `Delete`'s own transaction must still find it, in order to take it out of its thread.
   */
  #vanished(stub: StoredDocument): StoredDocument {
    const server = this.#server;
    const former = server.registry.parse(bareJsonOf(stub)) as Identified;
    if (this.#isTransaction) return toDocument(server, former, stub);
    return toDocument(server, addressedLike(tombstoneOf(stub.id, former, timestamp(server)), former), stub);
  }
}
