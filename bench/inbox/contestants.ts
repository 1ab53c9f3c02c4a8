// Builds the contestants, and starts each in a process of its own.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { build } from "esbuild";
import { bundle } from "../../scripts/package/bundle.js";
import { commandSource, entries, privateSources, root } from "../../scripts/package/entries.js";
import { ORIGIN } from "../server/fixture.js";
import type { Report } from "./report.js";

const BUILT: string = join(root, ".cache/bench");

export interface Contestant {
  readonly port: number;
  report(): Promise<Report>;
  stop(): Promise<unknown>;
}

/** They run as plain JavaScript, and fedloom as its built package, which is what a user would run. */
export async function buildContestants(): Promise<void> {
  await bundle([...entries().map(({ source }) => source), ...privateSources, commandSource], join(root, "dist"));
  await build({
    entryPoints: ["limit", "app", "fedify"].map((name) => join(root, `bench/inbox/${name}.ts`)),
    outdir: BUILT,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    external: ["fedloom"],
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
    async report() {
      child.send("report");
      return (await once(child, "message"))[0];
    },
    stop() {
      child.kill();
      return exited;
    },
  };
}

export function startLimit(database: string, publicKey: string): Promise<Contestant> {
  return start(join(BUILT, "limit.js"), (port) => [port, database, publicKey]);
}

export function startFedloom(database: string): Promise<Contestant> {
  const flags = ["--origin", ORIGIN, "--app", join(BUILT, "app.js"), "--allow-private-network", "--log-level", "warn"];
  return start(join(root, "dist/cli/main.js"), (port) => ["serve", "--port", port, "--db", database, ...flags]);
}

export function startFedify(): Promise<Contestant> {
  return start(join(BUILT, "fedify.js"), (port) => [port]);
}
