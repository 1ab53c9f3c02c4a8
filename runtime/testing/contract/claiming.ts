import assert from "node:assert/strict";
import type { Database } from "../../pub/database.js";
import type { Outcome } from "../../pub/delivery/store.js";
import {
  type Checks,
  claim,
  counts,
  DELIVERED,
  deliverAll,
  FAILED,
  LEASE_MS,
  NOW,
  outgoing,
  send,
  settle,
  times,
} from "./support.js";

const POSTPONED: Outcome = { state: "pending", error: "HTTP 500", retryAt: NOW + 500 };

function sendTo(database: Database, inboxesByHost: Readonly<Record<string, number>>): Promise<void> {
  const inboxes = Object.entries(inboxesByHost).flatMap(([host, count]) =>
    times(count, (index) => `https://${host}.example/${index}`),
  );
  return send(database, outgoing("m", { inboxes }));
}

export const claiming: Checks = {
  async "a lease excludes others until it runs out, and is then void"(database): Promise<void> {
    await sendTo(database, { a: 1 });
    const first = await claim(database);
    assert.deepEqual([first.length, await claim(database, { now: NOW + LEASE_MS - 1 })], [1, []]);
    assert.deepEqual(await database.deliveries.renew(first, NOW + 2 * LEASE_MS), first);
    assert.deepEqual(await claim(database, { now: NOW + LEASE_MS }), []);
    const second = await claim(database, { now: NOW + 2 * LEASE_MS });
    assert.deepEqual(await database.deliveries.renew([...first, ...second], NOW + 3 * LEASE_MS), second);
    await settle(database, first, FAILED);
    await settle(database, second, DELIVERED);
    await settle(database, second, FAILED);
    assert.deepEqual(await counts(database), [1, 0, 0]);
  },

  async "workers that claim at once get different deliveries"(database): Promise<void> {
    await sendTo(database, Object.fromEntries(times(40, (index) => [`h${index}`, 1])));
    const claimed = (await Promise.all(times(8, () => claim(database, { limit: 7 })))).flat();
    assert.deepEqual([claimed.length, new Set(claimed.map(({ id }) => id)).size], [40, 40]);
  },

  async "a host gets one lease until it is found well, and then its share"(database): Promise<void> {
    await sendTo(database, { a: 9 });
    const probe = await claim(database, { perHost: 3 });
    await settle(database, probe, DELIVERED);
    const batch = await claim(database, { perHost: 3 });
    assert.deepEqual([probe.length, batch.length, (await claim(database, { perHost: 3 })).length], [1, 3, 0]);
    await settle(database, batch.slice(2), DELIVERED);
    assert.equal((await claim(database, { perHost: 3 })).length, 1);
  },

  async "a host with a long backlog does not keep the others waiting"(database): Promise<void> {
    await sendTo(database, { a: 50, b: 1, c: 1 });
    const hosts = new Set<string>();
    for (let turn = 1; turn <= 4; turn++) {
      const claimed = await claim(database, { now: NOW + turn, limit: 1 });
      for (const { host } of claimed) hosts.add(host);
      const settlements = claimed.map(({ id, lease }) => ({ id, lease, outcome: DELIVERED }));
      await database.deliveries.settle(settlements, NOW + turn);
    }
    assert.equal(hosts.size, 3);
  },

  async "a postponed delivery comes back when it is due, and a released one at once"(database): Promise<void> {
    await sendTo(database, { a: 1 });
    await settle(database, await claim(database), { state: "released" });
    const again = await claim(database);
    await settle(database, again, POSTPONED);
    assert.deepEqual(await claim(database, { now: NOW + 499 }), []);
    const [due] = await claim(database, { now: NOW + 500 });
    assert.deepEqual([again[0]?.attempts, due?.attempts, due?.queuedAt], [0, 1, NOW]);
  },

  async "an outage pauses the host, and is counted until it answers"(database): Promise<void> {
    await sendTo(database, { a: 4 });
    await settle(database, await claim(database), POSTPONED, { pauseUntil: NOW + 100 });
    assert.deepEqual(await claim(database, { now: NOW + 99 }), []);
    const probe = await claim(database, { now: NOW + 100 });
    await settle(database, probe, DELIVERED);
    const rest = await claim(database, { now: NOW + 100 });
    assert.deepEqual(
      [...probe, ...rest].map(({ hostFailures }) => hostFailures),
      [1, 0, 0],
    );
  },

  async "a dead host's old backlog is given up whole"(database): Promise<void> {
    await sendTo(database, { a: 3 });
    await settle(database, await claim(database), POSTPONED, { pauseUntil: NOW, giveUpBefore: NOW });
    assert.deepEqual(await counts(database), [0, 3, 0]);
    await settle(database, await claim(database), POSTPONED, { pauseUntil: NOW, giveUpBefore: NOW + 1 });
    assert.deepEqual(await counts(database), [0, 0, 3]);
  },

  async "failures are reported by host, and can be retried"(database): Promise<void> {
    await sendTo(database, { a: 1, b: 1, c: 1 });
    const claimed = await claim(database);
    await settle(
      database,
      claimed.filter(({ host }) => host !== "c.example"),
      FAILED,
    );
    await settle(
      database,
      claimed.filter(({ host }) => host === "c.example"),
      POSTPONED,
      { pauseUntil: NOW + 500 },
    );
    const { deliveries } = database;
    const { ready, hosts } = await deliveries.summary(NOW);
    assert.deepEqual(
      [ready, ...hosts.map(({ host, pending, failed }) => `${host} ${pending} ${failed}`)],
      [0, "a.example 0 1", "b.example 0 1", "c.example 1 0"],
    );
    assert.deepEqual(await deliveries.list(9, { host: "b.example" }), [
      {
        activity: "m",
        target: "https://b.example/0",
        host: "b.example",
        state: "failed",
        attempts: 1,
        at: NOW,
        error: "HTTP 403",
      },
    ]);
    assert.equal(await deliveries.retry(NOW, { activity: "another" }), 0);
    assert.equal(await deliveries.retry(NOW, { host: "a.example" }), 1);
    assert.deepEqual(
      (await deliverAll(database)).map(({ host }) => host),
      ["a.example"],
    );
    assert.equal(await deliveries.retry(NOW), 2);
    assert.equal((await deliverAll(database)).length, 2);
  },

  async "pruning forgets what has ended, and nothing else"(database): Promise<void> {
    for (const host of "abc") await send(database, outgoing(host, { inboxes: [`https://${host}.example/`] }));
    const claimed = (await claim(database)).sort((a, b) => a.message - b.message);
    for (const [index, outcome] of [DELIVERED, FAILED, POSTPONED].entries()) {
      await settle(database, claimed.slice(index, index + 1), outcome);
    }
    await database.transaction((tx) => tx.enqueue(outgoing("d", { inboxes: ["https://d.example/"] })));
    const keptAfter = async (delivered: number, failed: number): Promise<string> => {
      await database.deliveries.prune({ delivered, failed });
      const messages = await Promise.all(claimed.map(({ message }) => database.deliveries.message(message)));
      return messages.map((message) => message?.activity).join("");
    };
    assert.equal(await keptAfter(NOW, NOW), "abc");
    assert.equal(await keptAfter(NOW + 1, NOW), "bc");
    assert.equal(await keptAfter(NOW + 1000, NOW + 1000), "c");
    await send(database);
    assert.equal((await deliverAll(database, NOW + 500)).length, 2);
  },
};
