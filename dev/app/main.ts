// The process that runs the user's application. A restart is a new process, so nothing of the old code stays.

import { createServer } from "node:http";
import type { Socket } from "node:net";
import { format, stripVTControlCharacters } from "node:util";
import { createTransport } from "../../runtime/client/index.js";
import { PUBLIC, type Registry, registry as stock } from "../../runtime/index.js";
import { createInstance, type Instance } from "../../runtime/instance/index.js";
import { codecOf } from "../../runtime/model/registry.js";
import { loadApp } from "../../runtime/node/app.js";
import { explain, messageOf } from "../errors.js";
import type { AppDescription, Profile } from "../protocol.js";
import { interpret } from "../traffic/interpret.js";
import { Tap } from "../traffic/tap.js";
import { enableTypeScript } from "../typescript/enable.js";
import type { AppMethods, AppSettings, FromApp, ToApp } from "./messages.js";
import { samplesOf } from "./samples.js";

const MOST_ACCOUNTS = 50;
const LONGEST_PRINT = 4000;

const settings: AppSettings = JSON.parse(process.argv[2] ?? "");
const peerOrigin: string = new URL(settings.peerAccount).origin;
const tap: Tap = new Tap("app", (report) => tell({ report }));

function tell(message: FromApp, then?: () => void): void {
  process.send?.(message, undefined, undefined, () => then?.());
}

function fail(error: unknown): void {
  tell({ fault: explain(error) }, () => process.exit(1));
}

/** What the application prints appears on the page too, beside the request that it was answering. */
function mirrorConsole(): void {
  for (const method of ["log", "info", "warn", "error"] as const) {
    const print = console[method];
    console[method] = (...args: unknown[]): void => {
      print(...args);
      const detail = stripVTControlCharacters(format(...args)).slice(0, LONGEST_PRINT);
      tap.addStep({ kind: "printed", tone: "plain", title: `console.${method}`, detail });
    };
  }
}

async function accountsOf(instance: Instance<unknown>): Promise<Profile[]> {
  const accounts: Profile[] = [];
  for await (const { id, handle } of instance.accounts.list()) {
    if (accounts.unshift({ id, handle }) === MOST_ACCOUNTS) break;
  }
  return accounts;
}

async function describe(instance: Instance<unknown>, registry: Registry): Promise<AppDescription> {
  const bundled = codecOf(stock).dictionary.vocabularies;
  const own = codecOf(registry).dictionary.vocabularies.filter((vocabulary) => !bundled.includes(vocabulary));
  const ownTerms = own.flatMap(({ types, properties }) => [...types, ...properties].map(({ iri }) => iri));
  return { accounts: await accountsOf(instance), ownTerms, samples: samplesOf(registry, peerOrigin) };
}

async function start(): Promise<void> {
  const { origin, database, peerAccount } = settings;
  const app = await loadApp(settings.module);
  const { registry = stock, transport = createTransport({ ...app.options.client, allowPrivateNetwork: true }) } =
    app.options;
  const instance = await createInstance({
    ...app.options,
    ...tap.hooks(app.options),
    transport: tap.transport(transport, [origin, peerOrigin]),
    origin,
    database,
    allowPrivateNetwork: true,
  });
  const tearDown = await app.setUp(instance);
  const hasAccounts = "source" in app.options || (await accountsOf(instance)).length > 0;
  if (!hasAccounts) await instance.accounts.add({ name: "ada" });
  instance.start();

  const server = createServer(tap.listener(instance));
  const methods: AppMethods = {
    describe: () => describe(instance, registry),
    interpret: (text) => interpret(text, registry),
    async sendToPeer(account, text) {
      const addressed = { to: [PUBLIC], cc: [peerAccount], ...registry.parse(text) };
      await instance.send(account.trim(), addressed);
    },
    async stop() {
      await tearDown();
      await instance.stop();
    },
  };
  process.on("message", (message: ToApp, socket?: Socket) => {
    if (message === "connection") {
      if (socket) server.emit("connection", socket.resume());
      return;
    }
    const { call, method, args } = message;
    (methods[method] as (...args: string[]) => Promise<unknown>)(...args).then(
      (result) => tell({ call, result }),
      (error) => tell({ call, error: messageOf(error) }),
    );
  });
  tell({ ready: true });
}

process.on("uncaughtException", fail);
process.on("disconnect", () => process.exit());
// Ctrl-C reaches every process of the terminal, and `fedloom dev` then stops this one in good order.
process.on("SIGINT", () => {});
enableTypeScript();
mirrorConsole();
start().catch(fail);
