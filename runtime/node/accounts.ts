import { Application, Group, Organization, Person, Service } from "../../generated/activitystreams/index.js";
import type { Account } from "../pub/accounts/account.js";
import { type ServiceOptions, withActor } from "./service.js";

const TYPES = { Person, Service, Group, Organization, Application } as const;

/** The flags of `fedloom actor add`. */
export interface NewAccountOptions extends ServiceOptions {
  readonly type: keyof typeof TYPES;
  readonly displayName?: string | undefined;
}

/** What a client needs to act as an account. */
export type Credentials = Pick<Account, "id" | "inbox" | "outbox"> & { readonly token: string };

/** These commands deliver nothing, so they leave BullMQ alone. */
const WITHOUT_BROKER = { queue: "direct" } as const;

export function addAccount(name: string, options: NewAccountOptions): Promise<Credentials> {
  return withActor({ ...options, ...WITHOUT_BROKER }, async ({ actor }) => {
    const profile = TYPES[options.type].create({ name: options.displayName });
    const { id, inbox, outbox, token } = await actor.accounts.add({ name, profile });
    return { id, inbox, outbox, token };
  });
}

export function listAccounts(options: ServiceOptions): Promise<Account[]> {
  return withActor({ ...options, ...WITHOUT_BROKER, create: false }, async ({ actor }) => {
    const accounts: Account[] = [];
    for await (const account of actor.accounts.list()) accounts.push(account);
    return accounts;
  });
}

export function renewToken(name: string, options: ServiceOptions): Promise<string> {
  return withActor({ ...options, ...WITHOUT_BROKER, create: false }, ({ actor }) => actor.accounts.renewToken(name));
}

/** The `Update` that tells the followers is queued, for a running server or worker to send. */
export function rotateKeys(name: string, options: ServiceOptions): Promise<void> {
  return withActor({ ...options, ...WITHOUT_BROKER, create: false }, ({ actor }) => actor.rotateKeys(name));
}

/** The `Delete` is queued, for a running server or worker to send. That process also finishes the erasure. */
export function removeAccount(name: string, options: ServiceOptions): Promise<void> {
  return withActor({ ...options, ...WITHOUT_BROKER, create: false }, ({ actor }) => actor.accounts.remove(name));
}
