import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { createServer as createSocketServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generate } from "../generator/index.js";
import { listenOnLoopback, originAt } from "./loopback.js";
import { Session } from "./session.js";
import { type Generation, guessGenerations } from "./watch/vocabularies.js";

/** The flags of `fedloom dev`, and the uses of `fedloom generate` that the project's scripts have. */
export interface DevOptions {
  readonly app?: string | undefined;
  readonly port: number;
  readonly scripted: readonly Generation[];
}

const USUAL_MODULES: readonly string[] = ["app.ts", "app.mts", "app.js", "app.mjs", "src/app.ts", "src/app.js"];

/** Aborts at the first signal to end. Later ones change nothing, since `npx` repeats a Ctrl-C. */
function untilSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => controller.abort());
  return controller.signal;
}

/**
 * The generations to keep up: the scripted ones, and those that are guessed and prove right. A guess that gives other
 * code than the folder has may lack a flag, and must not overwrite it.
 */
async function generationsFor(session: Session, scripted: readonly Generation[]): Promise<Generation[]> {
  const { guessed, unmatched } = guessGenerations(scripted);
  const generations = [...scripted];
  for (const generation of guessed) {
    const { ok } = await generate(generation.definitions, { ...generation.options, check: true });
    if (ok) generations.push(generation);
    else unmatched.push(generation.options.out);
  }
  for (const out of unmatched) {
    const advice = 'Generate it once, or put its "fedloom generate" command in a script of package.json.';
    session.say(`${out} will not be regenerated, since no ontology here gives it as it is. ${advice}`, "warning");
  }
  return generations;
}

/** Runs the user's application, a second server and the page that watches both, until the process is told to end. */
export async function dev({ app, port, scripted }: DevOptions): Promise<void> {
  const signal = untilSignal();
  const module = app ?? USUAL_MODULES.find((file) => existsSync(file));
  const [pageServer, peerServer] = [createServer(), createServer()];
  // The application's process comes and goes, so this one holds its port and hands each connection over unread.
  const appServer = createSocketServer({ pauseOnConnect: true });
  const after = (offset: number): number => (port === 0 || port + offset > 65_535 ? 0 : port + offset);
  const pagePort = await listenOnLoopback(pageServer, port);
  const origin = originAt(await listenOnLoopback(appServer, after(1)));
  const peerOrigin = originAt(await listenOnLoopback(peerServer, after(2)));

  const folder = await mkdtemp(join(tmpdir(), "fedloom-dev-"));
  try {
    const session = await Session.start({ module, origin, database: join(folder, "app.db") }, peerOrigin);
    pageServer.on("request", session.page.listener);
    peerServer.on("request", session.peer.listener);
    appServer.on("connection", session.app.accept);
    if (port !== 0 && pagePort !== port)
      session.say(`Port ${port} is taken, so the page is on ${pagePort}.`, "warning");
    console.log(`Open ${originAt(pagePort)}`);
    if (module === undefined) {
      session.say("There is no app.ts, so a plain server runs. Give --app, or run: fedloom init NAME --app", "warning");
    }

    for (const generation of await generationsFor(session, scripted)) await session.keepGenerated(generation, signal);
    await session.keepRunning(signal);
    if (!signal.aborted) await once(signal, "abort");
    await Promise.all([session.app.stop(), session.peer.stop()]);
  } finally {
    await rm(folder, { recursive: true, force: true });
    for (const server of [pageServer, peerServer, appServer]) server.close().unref();
    for (const server of [pageServer, peerServer]) server.closeAllConnections();
  }
}
