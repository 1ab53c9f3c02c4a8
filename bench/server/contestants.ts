// Builds the contestants, and starts each in a process of its own.
import { type ChildProcess, fork, type Serializable } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { build } from "esbuild";
import { bundle } from "../../scripts/package/bundle.js";
import { commandSource, entries, privateSources, root } from "../../scripts/package/entries.js";
import { ORIGIN } from "./fixture.js";

const BUILT: string = join(root, ".cache/bench");

export interface Contestant {
  readonly port: number;
  /** Sends the process a message, and gives its answer. */
  ask<Answer>(question: Serializable): Promise<Answer>;
  stop(): Promise<unknown>;
}

/** They run as plain JavaScript, and fedloom as its built package, which is what a user would run. */
export async function buildContestants(): Promise<void> {
  await bundle([...entries().map(({ source }) => source), ...privateSources, commandSource], join(root, "dist"));
  await build({
    entryPoints: ["inbox/limit", "inbox/app", "inbox/fedify", "delivery/app"].map((name) =>
      join(root, `bench/${name}.ts`),
    ),
    outdir: BUILT,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    external: ["fedloom"],
  });
}

export function ask<Answer>(child: ChildProcess, question?: Serializable): Promise<Answer> {
  if (question !== undefined) child.send(question);
  return new Promise((resolve, reject) => {
    const fail = (code: number | null): void => reject(new Error(`A child process ended with ${code}.`));
    child.once("exit", fail).once("message", (answer) => {
      child.off("exit", fail);
      resolve(answer as Answer);
    });
  });
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function untilListening(child: ChildProcess, port: number): Promise<void> {
  while (child.exitCode === null) {
    const socket = connect(port, "127.0.0.1");
    const isOpen = await once(socket, "connect").then(
      () => true,
      () => false,
    );
    socket.destroy();
    if (isOpen) return;
    await setTimeout(50);
  }
  throw new Error(`${child.spawnargs.join(" ")} did not start.`);
}

async function start(script: string, argumentsFor: (port: string) => string[]): Promise<Contestant> {
  const port = await freePort();
  const child = fork(script, argumentsFor(String(port)), { execArgv: [] });
  const exited = once(child, "exit");
  await untilListening(child, port);
  return {
    port,
    ask: (question) => ask(child, question),
    stop() {
      child.kill();
      return exited;
    },
  };
}

export function startLimit(database: string, publicKey: string): Promise<Contestant> {
  return start(join(BUILT, "inbox/limit.js"), (port) => [port, database, publicKey]);
}

/** Starts `fedloom serve` with the app module of a suite. */
export function startFedloom(database: string, suite: "inbox" | "delivery" = "inbox"): Promise<Contestant> {
  const flags = [
    "--origin",
    ORIGIN,
    "--app",
    join(BUILT, suite, "app.js"),
    "--allow-private-network",
    "--log-level",
    "warn",
  ];
  return start(join(root, "dist/cli/main.js"), (port) => ["serve", "--port", port, "--db", database, ...flags]);
}

export function startFedify(): Promise<Contestant> {
  return start(join(BUILT, "inbox/fedify.js"), (port) => [port]);
}
