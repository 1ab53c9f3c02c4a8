import { importStorage } from "#bundling";
import type { Activity } from "../../generated/activitystreams/index.js";
import { Client } from "../client/client.js";
import type { SignerSource } from "../client/options.js";
import { registry as bundled } from "../index.js";
import { type Registry, registryFor } from "../model/registry.js";
import type { Account } from "./accounts/account.js";
import { AccountBook, signerOf } from "./accounts/book.js";
import { removeAccount } from "./accounts/removal.js";
import type { SideEffectActor } from "./api.js";
import { systemClock } from "./clock.js";
import { loggerWithoutTokens } from "./delivery/telemetry.js";
import { DeliveryWorker } from "./delivery/worker.js";
import type { Effect, Owner } from "./effects/api.js";
import * as builtInEffects from "./effects/built-in.js";
import { readerOf } from "./effects/context/reader.js";
import { withTransactionContext } from "./effects/context/transaction.js";
import { rulesOfEffects } from "./effects/define.js";
import { EffectTable } from "./effects/table.js";
import { defaultDelegate } from "./http/default-delegate.js";
import { createCustomActor } from "./http/handlers.js";
import { resolveOrigin, resolvePaths } from "./http/paths.js";
import { checkValueCount } from "./http/value-count.js";
import { throttleOf } from "./inbox/rate-limit.js";
import { parseLimitsOf, resolveLimits } from "./limits.js";
import type { ActorOptions } from "./options.js";
import { addressCheckerOf } from "./outbox/addresses.js";
import { dropFollowers, findInboxes } from "./outbox/inboxes.js";
import { replyTo } from "./outbox/reply.js";
import { send } from "./outbox/send.js";
import { synchronizationHeaders } from "./outbox/synchronization.js";
import { archiveOf } from "./remote/archive.js";
import { isShutOut } from "./remote/identify.js";
import { checkRetention, Pruner } from "./retention.js";
import { healthCheckOf } from "./serve/health.js";
import { isActorShown, readable } from "./serve/readable.js";
import type { Server, ServerBase } from "./server.js";
import { withSource } from "./source/database.js";
import { commit } from "./store/commit.js";
import { CallbackTable } from "./tasks/callbacks.js";
import { perform } from "./tasks/jobs.js";
import { Tasks } from "./tasks/runner.js";

/** The registry, with the types of effects that it does not know yet. */
function withTypesOf(registry: Registry, effects: readonly Effect[]): Registry {
  return effects.reduce((known, { type }) => registryFor(type, known), registry);
}

/** A fetched document may be a page of several activities, so it may hold this many times what a body may. */
const FETCHED_FACTOR: number = 2;

function clientOf(base: ServerBase, signer: SignerSource): Client {
  const { options, registry, clock } = base;
  const { transport, allowPrivateNetwork } = options;
  const scale = Math.ceil((options.client?.maxBytes ?? 1) / 2 ** 20);
  const limits = parseLimitsOf(base.limits, FETCHED_FACTOR * scale);
  return new Client({
    ...options.client,
    transport,
    allowPrivateNetwork,
    registry: { parse: (json) => registry.parse(json, { limits }) },
    checkBody: (body) => checkValueCount(body, base.limits.bodyValues * FETCHED_FACTOR * scale),
    archive: archiveOf(base),
    now: () => clock.now(),
    signer,
  });
}

function assemble(base: ServerBase): Server {
  const { options, database, clock } = base;
  const { onError } = options;
  const now = (): number => clock.now();
  const accounts = new AccountBook(base);
  const signer = async (): Promise<ReturnType<typeof signerOf>> => signerOf(await accounts.instance());
  const client = clientOf(base, signer);
  const pruner = new Pruner(() => server);
  const worker = new DeliveryWorker({
    ...options.delivery,
    store: database.deliveries,
    client,
    signerOf: async (sender) => signerOf(await accounts.require(sender)),
    findInboxes: (recipient, context) => findInboxes(server, recipient, context),
    headersOf: (message) => synchronizationHeaders(server, message),
    addresses: addressCheckerOf(() => server),
    onGone: (gone) => dropFollowers(server, gone),
    isBlocked: options.isBlocked && ((actor) => isShutOut(server, actor)),
    prune: (time) => database.prune(time).then(() => pruner.sweep(time)),
    now,
    onError,
  });
  const tasks = new Tasks(() => server, perform);
  const callbacks = { inbox: new CallbackTable(), outbox: new CallbackTable() };
  const throttle = throttleOf(options.rateLimit, clock);
  const parts = {
    accounts,
    client,
    worker,
    tasks,
    pruner,
    callbacks,
    throttle,
    checkHealth: healthCheckOf(() => server),
  };
  const server: Server = { ...base, ...parts, data: options.data, chain: 0, nesting: 0 };
  return server;
}

/** Inboxes and ids may have a token in their query, and the application's log is not to see it. */
function withSafeLog(options: ActorOptions<unknown>): ActorOptions<unknown> {
  const log = options.delivery?.log;
  return log ? { ...options, delivery: { ...options.delivery, log: loggerWithoutTokens(log) } } : options;
}

/** Makes a server that carries out ActivityPub. It answers requests at once, and delivers after `start`. */
export async function createActor<Data = undefined>(given: ActorOptions<Data>): Promise<SideEffectActor<Data>> {
  const options = withSafeLog(given as ActorOptions<unknown>);
  const { database: store = "fedloom.db", clock = systemClock } = options;
  const ownEffects = rulesOfEffects(options.effects);
  const registry = withTypesOf(options.registry ?? bundled, ownEffects);
  const settings = {
    effects: new EffectTable([...Object.values(builtInEffects), ...ownEffects]),
    origin: resolveOrigin(options.origin),
    paths: resolvePaths(options.paths),
    limits: resolveLimits(options.limits),
  };
  const database = typeof store === "string" ? await (await importStorage()).openDatabase(store) : store;
  checkRetention(options.retention, database);
  const base = { ...settings, options, registry, clock, database };
  const server = assemble(options.source ? withSource(base, options.source) : base);
  const { accounts, client, worker, tasks } = server;
  const delegate = defaultDelegate(server);
  const reader = readerOf(server);
  const idOfOwner = async (owner: Owner): Promise<string> =>
    typeof owner === "string" ? ((await accounts.get(owner))?.id ?? owner) : owner.id;

  const actor: SideEffectActor<unknown> = {
    ...createCustomActor(delegate, { ...options, registry }),
    ...server.callbacks,
    origin: server.origin,
    accounts: Object.assign(accounts, { remove: (account: Account | string) => removeAccount(server, account) }),
    database: server.database,
    client,
    worker,
    delegate,
    async send(outbox, value, { deliver } = {}) {
      return (await send(server, await accounts.require(outbox), value, { deliver })) as Activity;
    },
    async reply(account, parent, note) {
      const record = await accounts.require(account);
      return (await send(server, record, replyTo(parent, accounts.describe(record), note))) as Activity;
    },
    get: reader.get,
    readable: (ids, viewer) => readable(server, ids, viewer),
    isShown: (id, viewer) => isActorShown(server, id, viewer),
    ownership: reader.ownership,
    entry: async (owner, name, item) => reader.entry(await idOfOwner(owner), name, item),
    async *items(owner, name) {
      yield* reader.items(await idOfOwner(owner), name);
    },
    count: async (owner: Owner, name: string) => reader.count(await idOfOwner(owner), name),
    entries: async (owner, name, range) => reader.entries(await idOfOwner(owner), name, range),
    transact: (work, locks = []) =>
      commit(server, locks, (change) => withTransactionContext(server, change, undefined, work)),
    start() {
      tasks.start();
      worker.start();
    },
    async drain() {
      do await worker.drain();
      while (await tasks.runDue());
    },
    async stop() {
      server.pruner.interrupt();
      await Promise.all([tasks.stop(), worker.stop()]);
      if (options.transport === undefined) await client.close();
      if (database !== store) await database.close();
    },
    health: server.checkHealth,
  };
  return actor as SideEffectActor<Data>;
}
