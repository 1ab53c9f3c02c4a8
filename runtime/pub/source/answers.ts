// Asks an application's source, and checks what it answers.
import { ExpiringCache, SharedWork } from "../../client/cache.js";
import { stringAt } from "../../client/members.js";
import { FedloomError } from "../../model/errors.js";
import type { Resource } from "../../model/value.js";
import { actorIdOf, addressesOf, completeProfile, generateKeys } from "../accounts/profile.js";
import type { ActorRecord } from "../database.js";
import type { ServerBase } from "../server.js";
import { ACCOUNTS } from "../store/collections.js";
import { type AnyValue, type Identified, isValue } from "../values/fields.js";
import type { Source } from "./api.js";

/** An account as the source gave it, under the spelling of its name that its URLs have. */
export interface SourcedAccount {
  readonly id: string;
  readonly name: string;
  readonly profile: Resource;
}

/** What the source says. Once it has named an account, that account has a record with keys. */
export interface Answers {
  account(name: string): Promise<SourcedAccount | undefined>;
  object(id: string): Promise<Identified | undefined>;
}

/** A transaction may use an answer that was given this recently, which is nearly always for the same request. */
const RECENT_MS = 1000;
const RECENT_ANSWERS = 1000;
/** A minted id is remembered for as long as the transaction that stores it may take. */
const MINTED_MS = 10_000;
const MINTED_IDS = 10_000;

/** The role, among a record's addresses, under which the source's own spelling of the name is kept. */
const NAME_ROLE = "source";

/** The name to ask the source for a record's profile, if the source has ever answered for it. */
export function sourcedNameOf({ addresses }: ActorRecord): string | undefined {
  return addresses[NAME_ROLE]?.slice(`${NAME_ROLE}:`.length);
}

export function invalidSource(message: string): FedloomError {
  return new FedloomError("invalid-source", message);
}

/** Calls a member of the source. Whatever it throws is this server's fault, and never the fault of who asked. */
export async function ask<Result>(call: string, member: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await member();
  } catch (cause) {
    throw new FedloomError("source-failed", `source.${call} threw: ${(cause as Error | undefined)?.message}`, {
      cause,
    });
  }
}

async function askForValue(member: string, argument: string, call: () => unknown): Promise<AnyValue | undefined> {
  const shown = `${member}(${JSON.stringify(argument)})`;
  const value = (await ask(shown, call)) ?? undefined;
  if (value === undefined || isValue(value)) return value;
  throw invalidSource(`source.${shown} must give a value made by \`create\` or \`parse\`, not plain JSON.`);
}

/** Asks the source anew each time, so that a change in the application's tables shows at once. */
export class FreshAnswers implements Answers {
  /** What was found lately, by the member's name and its argument. */
  readonly recent: ExpiringCache<SourcedAccount | Identified> = new ExpiringCache(RECENT_ANSWERS, RECENT_MS, Date.now);
  /** The ids that the server has just made. */
  readonly minted: ExpiringCache<true> = new ExpiringCache(MINTED_IDS, MINTED_MS, Date.now);
  readonly #server: ServerBase;
  readonly #source: Source;
  readonly #registering = new SharedWork<boolean>();

  /** `server.database` is the store itself, with no source laid over it. */
  constructor(server: ServerBase, source: Source) {
    this.#server = server;
    this.#source = source;
  }

  async account(name: string): Promise<SourcedAccount | undefined> {
    const account = await this.#findAccount(name);
    const isOurs = account && (await this.#registering.run(account.id, () => this.#register(account)));
    return this.#remember(`account ${name}`, isOurs ? account : undefined);
  }

  async object(id: string): Promise<Identified | undefined> {
    const value = await askForValue("object", id, () => this.#source.object?.(id));
    // A source that matches URLs loosely may answer for one that is not the object's own.
    const isAtId = value !== undefined && (value.id ?? id) === id;
    return this.#remember(`object ${id}`, isAtId ? { ...value, id } : undefined);
  }

  #remember<Answer extends SourcedAccount | Identified>(key: string, answer: Answer | undefined): Answer | undefined {
    if (answer === undefined) this.recent.delete(key);
    else this.recent.set(key, answer);
    return answer;
  }

  /** An account has one spelling, whatever a request's: its `preferredUsername`, or else lower case if that finds it. */
  async #findAccount(asked: string): Promise<SourcedAccount | undefined> {
    const profile = await askForValue("account", asked, () => this.#source.account(asked));
    if (profile === undefined) return undefined;
    const stated = stringAt(profile, "preferredUsername");
    const lower = asked.toLowerCase();
    const inLowerCase = stated === undefined && asked !== lower ? await this.#findAccount(lower) : undefined;
    const name = stated?.toLowerCase() === lower ? stated : asked;
    return inLowerCase ?? { id: actorIdOf(this.#server, { name, profile }), name, profile };
  }

  /** Makes an account's record and keys on first need. The answer is `false` if another account has its handle. */
  async #register({ id, name, profile }: SourcedAccount): Promise<boolean> {
    const { database } = this.#server;
    const known = await database.findActor(id);
    if (known?.id === id && sourcedNameOf(known) === name) return true;
    const newKeys = known?.id === id ? known.keys : await generateKeys(id);
    const complete = await completeProfile(this.#server, { name, profile }, newKeys);
    const addresses: ActorRecord["addresses"] = {
      ...addressesOf(this.#server, name, complete),
      [NAME_ROLE]: `${NAME_ROLE}:${name}`,
    };
    return database.transaction(
      async (tx) => {
        const rival = await tx.findActor(addresses.acct as string);
        if (rival !== undefined && rival.id !== id) return false;
        // Another process may have made keys meanwhile, and published them.
        const existing = await tx.findActor(id);
        await tx.putActor({ keys: newKeys, ...existing, id, addresses });
        if (existing === undefined) await tx.addEntry(ACCOUNTS, { item: id, public: true });
        return true;
      },
      [id],
    );
  }
}
