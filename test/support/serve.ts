import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished, vi } from "vitest";
import { spawnSource } from "./cli.js";

/** Runs `fedloom serve ARGS` until the running test ends, on a free port unless ARGS name one. */
export async function startServe(args: string[], options = {}) {
  const child = spawnSource("cli/main.ts", ["serve", "--port", "0", "--log", "json", ...args], options);
  const exited = once(child, "close").then(([status]) => status);
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  const log = [];
  createInterface(child.stderr).on("line", (line) => log.push(line.startsWith("{") ? JSON.parse(line) : { line }));

  /** Waits for the first entry of an event. */
  const logged = (event: string) =>
    vi.waitUntil(
      () => {
        const entry = log.find((candidate) => candidate.event === event);
        if (!entry && child.stderr.closed) throw new Error(`serve ended without "${event}": ${JSON.stringify(log)}`);
        return entry;
      },
      { timeout: 100_000 },
    );
  const { address } = await logged("listening");
  return { address, log, logged, exited, signal: (name: NodeJS.Signals) => child.kill(name) };
}
