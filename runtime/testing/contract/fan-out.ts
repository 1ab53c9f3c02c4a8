import assert from "node:assert/strict";
import type { Database } from "../../pub/database.js";
import {
  addAll,
  type Checks,
  claim,
  counts,
  deliverAll,
  NOW,
  outgoing,
  SENDER,
  send,
  settle,
  times,
} from "./support.js";

/** Saves each actor with an inbox of its own, and its host's shared one. */
function saveAll(database: Database, actors: readonly string[]): Promise<void> {
  return database.transaction(async (tx) => {
    for (const actor of actors) {
      await tx.saveAddress({ actor, inbox: `${actor}/inbox`, sharedInbox: new URL("/shared", actor).href });
    }
  });
}

async function targets(database: Database): Promise<string[]> {
  return (await deliverAll(database)).map(({ kind, target }) => `${kind} ${target}`).sort();
}

export const fanOut: Checks = {
  async "the body is kept byte for byte"(database): Promise<void> {
    const body = Uint8Array.from(times(258, (index) => index)).subarray(1);
    await send(database, outgoing("m", { body, inboxes: ["https://a.example:8443/inbox"] }));
    const [delivery] = await claim(database);
    const message = await database.deliveries.message(delivery?.message ?? 0);
    assert.deepEqual([delivery?.host, message?.activity, message?.sender], ["a.example:8443", "m", SENDER]);
    assert.deepEqual([...(message?.body ?? [])], [...body]);
  },

  async "a shared inbox gets one delivery, however many followers are behind it"(database): Promise<void> {
    const followers = times(1300, (index) => `https://h${index % 3}.example/u${index}`);
    await saveAll(database, [...followers, "https://last.example/u", "https://second.example/u"]);
    await addAll(database, "followers", [...followers, "https://last.example/u"]);
    await addAll(database, "friends", ["https://h0.example/u0", "https://second.example/u"]);
    const named = { recipients: ["https://h1.example/u1"], inboxes: ["https://h2.example/shared"] };
    await send(database, outgoing("m", { collections: ["followers", "empty", "friends"], ...named }));
    const hosts = ["h0", "h1", "h2", "last", "second"];
    assert.deepEqual(
      await targets(database),
      hosts.map((host) => `inbox https://${host}.example/shared`),
    );
  },

  async "blind recipients get their own inbox; local and excepted ones nothing"(database): Promise<void> {
    const [blind, excepted] = ["https://a.example/blind", "https://b.example/excepted"];
    await saveAll(database, [blind, excepted]);
    await addAll(database, "followers", [excepted, "https://home.example/bob", "https://home.example.org/eve"]);
    const blindRecipients = [blind, "https://c.example/unknown"];
    await send(database, outgoing("m", { collections: ["followers"], blindRecipients, except: [excepted] }));
    assert.deepEqual(await targets(database), [
      "blind-recipient https://c.example/unknown",
      "inbox https://a.example/blind/inbox",
      "recipient https://home.example.org/eve",
    ]);
  },

  async "what a look-up finds is delivered to, unless it has been"(database): Promise<void> {
    await send(database, outgoing("m", { inboxes: ["https://a.example/shared"], recipients: ["https://b.example/g"] }));
    const claimed = await claim(database);
    const inboxes = ["https://a.example/shared", "https://c.example/inbox"];
    await settle(
      database,
      claimed.filter(({ kind }) => kind === "inbox"),
      { state: "delivered" },
    );
    await database.deliveries.prune({ delivered: NOW - 1, failed: NOW - 1 });
    await settle(
      database,
      claimed.filter(({ kind }) => kind !== "inbox"),
      { state: "delivered", inboxes },
    );
    assert.deepEqual(await targets(database), ["inbox https://c.example/inbox"]);
    assert.deepEqual(await counts(database), [2, 0, 0]);
  },

  async "an address can be replaced, and tells who is behind an inbox"(database): Promise<void> {
    const [bob, eve] = ["https://a.example/bob", "https://a.example/eve"];
    await saveAll(database, [bob, eve]);
    assert.deepEqual((await database.deliveries.actorsAt("https://a.example/shared")).sort(), [bob, eve]);
    await database.transaction((tx) => tx.saveAddress({ actor: eve, inbox: "https://a.example/new" }));
    assert.deepEqual(await database.deliveries.actorsAt("https://a.example/shared"), [bob]);
    assert.deepEqual(await database.deliveries.actorsAt(`${bob}/inbox`), [bob]);
    await send(database, outgoing("m", { recipients: [eve] }));
    assert.deepEqual(await targets(database), ["inbox https://a.example/new"]);
  },

  async "a target that can never be reached fails, and blocks nothing"(database): Promise<void> {
    const long = `https://a.example/${times(200, () => crypto.randomUUID()).join("")}`;
    const inboxes = ["not a URL", "mailto:bob@a.example", "https://a.example/\0", long, "https://a.example/inbox"];
    await send(database, outgoing("m", { inboxes, recipients: ["did:\ud800"] }));
    assert.deepEqual(await targets(database), ["inbox https://a.example/inbox"]);
    assert.deepEqual(await counts(database), [1, 0, 5]);
  },
};
