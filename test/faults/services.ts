import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished, test } from "vitest";
import { until } from "../delivery/support.js";
import { freePort } from "../support/free-port.js";

// Real servers that belong to one test, in a temporary folder and on a free loopback port, so that it may stop them.

const DEBIAN = "/usr/lib/postgresql";
const folders = [
  ...process.env.PATH.split(delimiter),
  "/usr/sbin",
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : []),
];
const pathOf = (program: string) => folders.map((folder) => join(folder, program)).find(existsSync);

/** A test that needs these programs. Outside CI it is skipped without them. */
export const testWith = (...programs: string[]) => test.skipIf(!process.env.CI && !programs.every(pathOf));

/** PostgreSQL and PgBouncer refuse to run as root. */
function unprivileged() {
  if (process.getuid?.() !== 0) return {};
  const idOf = (flag) => Number(spawnSync("id", [flag, "nobody"], { encoding: "utf8" }).stdout);
  return { uid: idOf("-u"), gid: idOf("-g") };
}

function sharedFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-service-"));
  chmodSync(folder, 0o777);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function acceptsConnections(port: string) {
  const socket = connect(Number(port), "127.0.0.1");
  await once(socket, "connect").finally(() => socket.destroy());
}

/** Starts a server, and stops it with `lastSignal` when the test ends. */
async function service(program: string, args: string[], isReady: () => Promise<unknown>, lastSignal: string) {
  let running: { child: ReturnType<typeof spawn>; ended: Promise<unknown> };
  const start = async () => {
    const child = spawn(pathOf(program), args, { cwd: tmpdir(), stdio: "ignore", ...unprivileged() });
    running = { child, ended: once(child, "close") };
    await until(isReady);
  };
  const stop = async (signal) => {
    running.child.kill(signal);
    await running.ended;
  };
  onTestFinished(() => stop(lastSignal));
  await start();
  return { start, stop };
}

/** `stop("SIGINT")` is a fast shutdown, and `stop("SIGQUIT")` a crash, after which it recovers from its log. */
export async function ownPostgres() {
  const [data, port] = [join(sharedFolder(), "data"), await freePort()];
  const run = (program, ...args) => promisify(execFile)(pathOf(program), args, { cwd: tmpdir(), ...unprivileged() });
  await run("initdb", "-D", data, "-A", "trust", "-U", "fedloom", "-E", "UTF8", "--no-sync");
  const args = ["-D", data, "-p", port, "-h", "127.0.0.1", "-k", "", "-F"];
  const isReady = () => run("pg_isready", "-h", "127.0.0.1", "-p", port, "-U", "fedloom", "-d", "postgres");
  const url = `postgres://fedloom@127.0.0.1:${port}/postgres`;
  return { url, port, ...(await service("postgres", args, isReady, "SIGQUIT")) };
}

/** It keeps nothing on disk, so it starts again empty. */
export async function ownRedis() {
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", sharedFolder()];
  const url = `redis://127.0.0.1:${port}`;
  return { url, ...(await service("redis-server", args, () => acceptsConnections(port), "SIGKILL")) };
}

/** Gives the URL of a PgBouncer in front of `ownPostgres`. */
export async function ownPgBouncer(postgres: { port: string }, settings: string[]) {
  const [file, port] = [join(sharedFolder(), "pgbouncer.ini"), await freePort()];
  const lines = [
    "[databases]",
    `postgres = host=127.0.0.1 port=${postgres.port} user=fedloom`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = any",
  ];
  writeFileSync(file, [...lines, ...settings].join("\n"), { mode: 0o644 });
  await service("pgbouncer", [file], () => acceptsConnections(port), "SIGKILL");
  return `postgres://fedloom@127.0.0.1:${port}/postgres`;
}
