import assert from "node:assert/strict";
import type { Database } from "../../pub/database.js";
import type { Outgoing } from "../../pub/delivery/store.js";
import {
  addAll,
  type Checks,
  claim,
  counts,
  DELIVERED,
  deliverAll,
  described,
  FAILED,
  NOW,
  outgoing,
  send,
  settle,
  times,
} from "./support.js";

const [A, B]: readonly [string, string] = ["https://a.example/inbox", "https://b.example/inbox"];

function aboutNote(activity: string, rest: Partial<Outgoing> = { inboxes: [A] }): Outgoing {
  return outgoing(activity, { orderingKey: "note", ...rest });
}

/** Has the host found well, so that only the order holds its deliveries back. */
async function warmUp(database: Database): Promise<void> {
  await send(database, outgoing("hello", { inboxes: [A, B] }));
  await deliverAll(database);
}

async function activitiesDelivered(database: Database, now: number = NOW): Promise<string[]> {
  const activities: string[] = [];
  for (const { message } of await deliverAll(database, now)) {
    activities.push((await database.deliveries.message(message))?.activity ?? "");
  }
  return activities;
}

export const ordering: Checks = {
  async "a postponed delivery holds back its own object at its own inbox, and no more"(database): Promise<void> {
    await warmUp(database);
    await send(database, aboutNote("create"));
    await settle(database, await claim(database), { state: "pending", error: "HTTP 401", retryAt: NOW + 500 });
    await send(
      database,
      aboutNote("update"),
      aboutNote("delete", { inboxes: [A, B] }),
      outgoing("other", { inboxes: [A] }),
    );
    assert.deepEqual(await described(database, await deliverAll(database)), [`delete ${B}`, `other ${A}`]);
    assert.deepEqual(await activitiesDelivered(database, NOW + 500), ["create", "update", "delete"]);
  },

  async "a small message does not overtake a large one that is still fanning out"(database): Promise<void> {
    await warmUp(database);
    const bob = "https://a.example/bob";
    await addAll(database, "followers", [...times(1100, (index) => `https://home.example/${index}`), bob]);
    await database.transaction(async (tx) => {
      await tx.saveAddress({ actor: bob, inbox: A });
      await tx.enqueue(aboutNote("create", { collections: ["followers"] }));
      await tx.enqueue(aboutNote("delete"));
    });
    const arrived: string[] = [];
    while (await database.deliveries.fanOut(NOW)) arrived.push(...(await activitiesDelivered(database)));
    assert.deepEqual(arrived, ["create", "delete"]);
  },

  async "a known inbox does not overtake a look-up that leads to it"(database): Promise<void> {
    await warmUp(database);
    await send(database, aboutNote("create", { recipients: ["https://a.example/bob"] }), aboutNote("delete"));
    const lookUps = await claim(database);
    assert.deepEqual(await described(database, lookUps), ["create https://a.example/bob"]);
    await settle(database, lookUps, { state: "delivered", inboxes: [A] });
    assert.deepEqual(await described(database, await claim(database)), [`create ${A}`]);
  },

  async "a final failure lets the next go, and is not retried once overtaken"(database): Promise<void> {
    await send(database, aboutNote("create"), aboutNote("delete"));
    await settle(database, await claim(database), FAILED);
    assert.deepEqual(await activitiesDelivered(database), ["delete"]);
    await database.deliveries.prune({ delivered: NOW + 1, failed: NOW });
    assert.equal(await database.deliveries.retry(NOW), 0);
    assert.deepEqual(await claim(database), []);
  },

  async "retried failures take their places in line again"(database): Promise<void> {
    await warmUp(database);
    await send(database, aboutNote("create"), aboutNote("update"), aboutNote("delete"));
    await settle(database, await claim(database), FAILED);
    await settle(database, await claim(database), FAILED);
    assert.equal(await database.deliveries.retry(NOW), 2);
    const first = await claim(database);
    assert.deepEqual(await described(database, first), [`create ${A}`]);
    await settle(database, first, DELIVERED);
    assert.deepEqual(await activitiesDelivered(database), ["update", "delete"]);
  },

  async "giving a host up leaves nothing waiting"(database): Promise<void> {
    await send(database, aboutNote("create"), aboutNote("update"), aboutNote("delete"));
    await settle(database, await claim(database), FAILED, { pauseUntil: NOW, giveUpBefore: NOW + 1 });
    assert.deepEqual(await counts(database), [0, 0, 3]);
  },
};
