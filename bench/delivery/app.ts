// The app module of `fedloom serve`. It is told how many inboxes will answer, sends one post, and reports when they have.
// The commit, the fan-out and the queue's own writes all count.
import { Note, PUBLIC } from "fedloom";
import type { ActorOptions, LogEntry, SideEffectActor } from "fedloom/pub";
import { CONTENT, Stopwatch } from "./stopwatch.js";

let stopwatch: Stopwatch | undefined;

function log({ event }: LogEntry): void {
  if (event === "delivery-done" && stopwatch?.count()) process.send?.(stopwatch.report());
}

export const options: Partial<ActorOptions> = { delivery: { log } };

export default async function setUp(server: SideEffectActor): Promise<void> {
  const alice = await server.accounts.ensure({ name: "alice" });
  // The bare sender has loaded it before it is timed, too.
  await import("undici");
  process.on("disconnect", () => process.exit());
  process.once("message", (expected: number) => {
    stopwatch = new Stopwatch(expected);
    server.send(alice, Note.create({ content: CONTENT, to: PUBLIC, cc: alice.followers }));
  });
}
