import { createListener } from "fedloom/node";
import { createActor } from "fedloom/pub";
import { openSqlite } from "fedloom/sqlite";
import { onTestFinished, vi } from "vitest";
import { listen } from "./listen.js";

/** A fedloom server on loopback that delivers in the background, until the running test ends. */
export async function startLiveActor(options = {}) {
  const origin = await listen((request, response) => createListener(actor)(request, response));
  const database = await openSqlite(":memory:");
  const refusals = [];
  const onRefusal = (refusal) => refusals.push(refusal);
  const actor = await createActor({ origin, database, allowPrivateNetwork: true, onRefusal, ...options });
  actor.start();
  onTestFinished(async () => {
    await actor.stop();
    await database.close();
  });
  return Object.assign(actor, { refusals });
}

/** Posts JSON to an account's outbox as its client does, and gives the new activity's id. */
export async function postAsClient({ outbox, token }, json) {
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/activity+json" };
  const response = await fetch(outbox, { method: "POST", headers, body: JSON.stringify(json) });
  if (response.status !== 201) throw new Error(`The outbox answered ${response.status}: ${await response.text()}`);
  return response.headers.get("location");
}

/** Repeats a check until it passes. */
export function eventually<Result>(check: () => Result) {
  return vi.waitFor(check, { timeout: 60_000, interval: 20 });
}
