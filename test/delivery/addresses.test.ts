import { FetchError } from "fedloom/client";
import { describe, expect, test } from "vitest";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";
import { createWorker, startPeer } from "./support.js";

const [HOUR, DAY] = [3_600_000, 86_400_000];

describe.each(storeKinds)("%s", (kind) => {
  /** A worker, and a peer whose inboxes answer as `statuses` says and whose actors name the inboxes in `named`. */
  async function setUp(options = {}) {
    const database = await openStore(temporaryLocation(kind));
    const [clock, statuses, named, fetched] = [{ time: Date.UTC(2030, 0, 1) }, {}, {}, []];
    const peer = await startPeer(({ path }) => statuses[path] ?? 202);
    const idOf = (name) => `https://people.example/${name}`;
    const save = async (actor) => {
      const [inbox, sharedInbox] = named[actor].map((path) => peer.origin + path);
      await database.transaction((tx) => tx.saveAddress({ actor, inbox, sharedInbox, checkedAt: clock.time }));
      return { actor, inbox, sharedInbox };
    };
    const addresses = {
      refresh: (actor, { fresh }) => {
        if (fresh) fetched.push(actor);
        return save(actor);
      },
      isRecipient: async (actor) => actor !== idOf("stranger"),
    };
    const world = await createWorker({ database, now: () => clock.time, addresses, ...options });
    const name = (actor, ...paths) => Object.assign(named, { [idOf(actor)]: paths });
    return {
      ...{ ...world, clock, statuses, fetched, peer, name },
      meet: (actor, ...paths) => {
        name(actor, ...paths);
        return save(idOf(actor));
      },
      send: (body, ...actors) => world.enqueue(body, { orderingKey: "note", recipients: actors.map(idOf) }),
      accepted: () => peer.posts.filter(({ path }) => !statuses[path]).map(({ path, body }) => `${body} ${path}`),
    };
  }

  test("a look-up that leads to another host is not overtaken there, and holds back no inbox that is known", async () => {
    const [known, found] = [await startPeer(), await startPeer()];
    let isUp = false;
    const findInboxes = async (recipient) => {
      if (isUp) return [found.inbox];
      throw new FetchError("http-error", recipient, "it is busy.", { status: 429, retryAfter: "3600" });
    };
    const { worker, enqueue, clock } = await setUp({ findInboxes });
    await enqueue("create", {
      orderingKey: "note",
      inboxes: [known.inbox],
      recipients: ["https://people.example/ann"],
    });
    await enqueue("delete", { orderingKey: "note", inboxes: [known.inbox, found.inbox] });
    await worker.drain();
    expect([known.bodies(), found.bodies()]).toEqual([["create", "delete"], []]);
    isUp = true;
    clock.time += HOUR - 1000;
    await worker.drain();
    expect(found.bodies(), "Retry-After holds").toEqual([]);
    clock.time += 1000;
    await worker.drain();
    expect(found.bodies()).toEqual(["create", "delete"]);
  });

  test("a look-up that fails for good lets the others go, and when retried by hand does not follow them", async () => {
    let isFound = false;
    const findInboxes = async (recipient) =>
      isFound ? [peer.inbox] : Promise.reject(new FetchError("not-found", recipient, "no.", { status: 404 }));
    const { worker, enqueue, send, peer, database, clock } = await setUp({ findInboxes });
    await send("create", "ann");
    await enqueue("delete", { orderingKey: "note", inboxes: [peer.inbox] });
    await worker.drain();
    isFound = true;
    await database.deliveries.retry(clock.time);
    expect(await worker.drain()).toMatchObject({ pending: 0, failed: 1 });
    expect(peer.bodies()).toEqual(["delete"]);
  });

  test.each([404, 410, 503])(
    "deliveries that meet a %i follow their actor to its new inbox, in order",
    async (status) => {
      const gone = [];
      const { worker, send, meet, name, statuses, clock, accepted } = await setUp({ onGone: (one) => gone.push(one) });
      await meet("ann", "/old");
      name("ann", "/new");
      statuses["/old"] = status;
      for (const body of ["create", "update"]) await send(body, "ann");
      await worker.drain();
      clock.time += 3000;
      expect(await worker.drain()).toMatchObject({ pending: 0, failed: 0 });
      expect([accepted(), gone]).toEqual([["create /new", "update /new"], []]);
    },
  );

  test("an old address is checked before it is used, once", async () => {
    const { worker, send, meet, name, clock, fetched, accepted } = await setUp();
    await meet("ann", "/old");
    name("ann", "/new");
    for (const [body, wait] of [
      ["fresh", DAY],
      ["old", 3 * DAY],
      ["checked", DAY],
    ]) {
      clock.time += wait;
      await send(body, "ann");
      await worker.drain();
    }
    expect([accepted(), fetched.length]).toEqual([["fresh /old", "old /new", "checked /new"], 1]);
  });

  test("when a shared inbox closes, its recipients get their own copies, and a stranger who named it gets none", async () => {
    const { worker, send, meet, name, statuses, accepted } = await setUp();
    for (const actor of ["ann", "bob", "stranger"]) {
      await meet(actor, `/${actor}`, "/shared");
      name(actor, `/${actor}`);
    }
    statuses["/shared"] = 404;
    await send("create", "ann", "bob");
    await worker.drain();
    expect(accepted().sort()).toEqual(["create /ann", "create /bob"]);
  });

  test("one actor's move does not cost the others at a shared inbox their retries", async () => {
    const { worker, send, meet, name, statuses, clock, peer } = await setUp();
    for (const actor of ["ann", "bob"]) await meet(actor, `/${actor}`, "/shared");
    name("ann", "/elsewhere");
    statuses["/shared"] = 503;
    await send("create", "ann", "bob");
    for (const status of [503, 503, 202]) {
      statuses["/shared"] = status;
      clock.time += HOUR;
      await worker.drain();
    }
    expect(peer.posts.map(({ path }) => path)).toEqual(["/shared", "/shared", "/elsewhere", "/shared"]);
  });
});
