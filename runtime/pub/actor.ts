import { importStorage } from "#bundling";
import type { Activity } from "../../generated/activitystreams/index.js";
import { Client } from "../client/client.js";
import { registry as bundled } from "../index.js";
import type { Account } from "./accounts/account.js";
import { AccountBook, signerOf } from "./accounts/book.js";
import type { CollectionName, SideEffectActor } from "./api.js";
import { systemClock } from "./clock.js";
import { DeliveryWorker } from "./delivery/worker.js";
import { sideEffects } from "./http/default-delegate.js";
import { createCustomActor } from "./http/handlers.js";
import { resolveOrigin, resolvePaths } from "./http/paths.js";
import { type ActorOptions, resolveLimits } from "./options.js";
import { dropFollowers, findInboxes } from "./outbox/inboxes.js";
import { replyTo } from "./outbox/reply.js";
import { send } from "./outbox/send.js";
import { health } from "./serve/discovery.js";
import type { Foundation, Server } from "./server.js";
import { entriesIn, keyOf } from "./store/collections.js";
import { getDocument, valueIn, withObjects } from "./store/documents.js";
import { CallbackTable } from "./tasks/callbacks.js";
import { perform } from "./tasks/jobs.js";
import { Tasks } from "./tasks/runner.js";

function assemble(foundation: Foundation): Server {
  const { options, registry, database, clock } = foundation;
  const { transport, allowPrivateNetwork, onError } = options;
  const now = (): number => clock.now();
  const accounts = new AccountBook(foundation);
  const signer = async (): Promise<ReturnType<typeof signerOf>> => signerOf(await accounts.instance());
  const client = new Client({ ...options.client, transport, allowPrivateNetwork, registry, now, signer });
  const worker = new DeliveryWorker({
    ...options.delivery,
    store: database.deliveries,
    client,
    signerOf: async (sender) => signerOf(await accounts.require(sender)),
    findInboxes: (recipient, context) => findInboxes(server, recipient, context),
    onGone: (gone) => dropFollowers(server, gone),
    prune: (time) => database.prune(time),
    now,
    onError,
  });
  const tasks = new Tasks(() => server, perform);
  const callbacks = { inbox: new CallbackTable(), outbox: new CallbackTable() };
  const server: Server = { ...foundation, accounts, client, worker, tasks, callbacks, data: options.data, chain: 0 };
  return server;
}

/** Makes a server that carries out ActivityPub. It answers requests at once, and delivers after `start`. */
export async function createActor<Data = undefined>(given: ActorOptions<Data>): Promise<SideEffectActor<Data>> {
  const options = given as ActorOptions<unknown>;
  const { database: store = "fedloom.db", registry = bundled, clock = systemClock } = options;
  const settings = {
    origin: resolveOrigin(options.origin),
    paths: resolvePaths(options.paths),
    limits: resolveLimits(options.limits),
  };
  const database = typeof store === "string" ? await (await importStorage()).openDatabase(store) : store;
  const server = assemble({ ...settings, options, registry, clock, database });
  const { accounts, client, worker, tasks } = server;
  const delegate = sideEffects(server);
  const keyFor = async (owner: Account | string, name: CollectionName): Promise<string> =>
    keyOf(name, typeof owner === "string" ? ((await accounts.get(owner))?.id ?? owner) : owner.id);

  const actor: SideEffectActor<unknown> = {
    ...createCustomActor(delegate, options),
    ...server.callbacks,
    origin: server.origin,
    accounts,
    database,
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
    async get(id) {
      const stored = await getDocument(database, id);
      return stored && withObjects(server, valueIn(server, stored), () => true);
    },
    async *items(owner, name) {
      for await (const { item } of entriesIn(database, await keyFor(owner, name))) yield item;
    },
    count: async (owner, name) => (await database.countEntries(await keyFor(owner, name))).all,
    start() {
      tasks.start();
      worker.start();
    },
    async drain() {
      do await worker.drain();
      while (await tasks.runDue());
    },
    async stop() {
      await Promise.all([tasks.stop(), worker.stop()]);
      if (options.transport === undefined) await client.close();
      if (database !== store) await database.close();
    },
    health: () => health(server),
  };
  return actor as SideEffectActor<Data>;
}
