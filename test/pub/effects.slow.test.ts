import { Accept, idOf } from "fedloom";
import { createActor } from "fedloom/pub";
import { signMessage } from "fedloom/signatures";
import { expect, test } from "vitest";
import { registry, spentHours } from "../../examples/forge/generated/index.js";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { freePort } from "../support/free-port.js";
import { eventually, startLiveActor } from "../support/live-actor.js";
import { startServe } from "../support/serve.js";
import { DATABASE_URL, openStore, storeKinds, temporaryLocation } from "../support/stores.js";
import { AS, keysOf, PUBLIC, rsa, TYPE } from "./world.js";

const CONTEXT = [AS, "https://forgefed.org/ns", { plan: "https://forge.example/planning#" }];

/** A server whose processes share one origin and one database, and a peer whose accounts can post to any of them. */
async function startSite(app, kind) {
  const [port, db] = [await freePort(), temporaryLocation(kind)];
  const origin = `http://127.0.0.1:${port}`;
  const args = [
    "--app",
    `${projectRoot}/${app}`,
    "--origin",
    origin,
    "--db",
    db,
    "--queue",
    "direct",
    "--allow-private-network",
  ];
  const home = await startLiveActor({ registry });
  return {
    origin,
    home,
    startProcess: ({ isFront = true, env } = {}) =>
      startServe([...args, "--port", isFront ? port : 0], { cwd: temporaryFolder(), env: { ...process.env, ...env } }),
    openReader: async () => createActor({ origin, registry, database: await openStore(db) }),
    addSender: (name) => home.accounts.add({ name, keys: keysOf(`${home.origin}/users/${name}`) }),
    async post({ address }, sender, json) {
      const body = JSON.stringify({ "@context": CONTEXT, actor: sender.id, ...json });
      const message = { method: "POST", url: `${origin}/inbox`, headers: { "content-type": TYPE }, body };
      const { host: _, ...signed } = await signMessage(message, {
        key: rsa.privateKey,
        keyId: `${sender.id}#main-key`,
      });
      const response = await fetch(`${address}/inbox`, {
        method: "POST",
        headers: { ...message.headers, ...signed },
        body,
      });
      expect(response.status, await response.text()).toBe(202);
    },
  };
}

test.skipIf(!DATABASE_URL)(
  "two processes on one PostgreSQL take 100 edits of one ticket at once, and lose none",
  async () => {
    const { origin, home, startProcess, openReader, addSender, post } = await startSite(
      "examples/forge/tracker.ts",
      "PostgreSQL",
    );
    const processes = await Promise.all([startProcess(), startProcess({ isFront: false })]);
    const tracker = `${origin}/users/tickets`;
    const senders = await Promise.all(Array.from({ length: 20 }, (_, index) => addSender(`worker${index}`)));
    const results = [];
    home.inbox.on(Accept, ({ result }) => results.push(idOf(result)));
    const offer = {
      id: `${senders[0].id}#offer`,
      type: "Offer",
      target: tracker,
      object: { type: "Ticket", summary: "The tap drips" },
    };
    await post(processes[0], senders[0], offer);
    const ticket = await eventually(() => results[0] ?? Promise.reject(new Error("No answer to the offer.")));

    const work = Array.from({ length: 100 }, (_, index) => {
      const sender = senders[index % senders.length];
      const spend = {
        id: `${sender.id}#spend-${index}`,
        type: "plan:Spend",
        "plan:hours": index + 1,
        object: ticket,
        to: [tracker, PUBLIC],
      };
      return { sender, spend, process: processes[Math.floor(index / 20) % 2] };
    });
    // Every tenth goes to both processes, as a retry may.
    const repeats = work
      .filter((_, index) => index % 10 === 0)
      .map((each) => ({ ...each, process: processes.find((other) => other !== each.process) }));
    await Promise.all([...work, ...repeats].map(({ process, sender, spend }) => post(process, sender, spend)));
    const reader = await openReader();
    const state = async () => [
      spentHours.get(await reader.get(ticket)),
      (await home.client.fetchObject(`${ticket}/timesheet`)).totalItems,
    ];
    expect(await state()).toEqual([5050, 100]);
    await eventually(async () => expect(spentHours.get(await home.get(ticket))).toBe(5050));

    const undos = work
      .slice(0, 10)
      .flatMap(({ sender, spend }) =>
        processes.map((process, index) =>
          post(process, sender, { id: `${spend.id}/undo-${index}`, type: "Undo", object: spend.id }),
        ),
      );
    await Promise.all(undos);
    expect(await state()).toEqual([5050 - 55, 90]);
  },
);

test.each(storeKinds)(
  "an effect that is killed midway leaves nothing in %s, and its redelivery applies once",
  async (kind) => {
    const { origin, startProcess, openReader, addSender, post } = await startSite("test/pub/tally-app.js", kind);
    const [doomed, sender] = await Promise.all([startProcess({ env: { DIES_MIDWAY: "1" } }), addSender("ada")]);
    const tally = `${origin}/users/tally`;
    const listen = { id: `${sender.id}#listen`, type: "Listen", object: `${tally}/objects/count`, to: tally };
    const reader = await openReader();
    const state = async () => ({
      content: (await reader.get(listen.object)).content,
      counts: [
        await reader.count(listen.object, "listens"),
        await reader.count(tally, "outbox"),
        await reader.count(tally, "inbox"),
      ],
      isStored: (await reader.get(listen.id)) !== undefined,
    });

    await expect(post(doomed, sender, listen)).rejects.toThrow("fetch failed");
    await doomed.exited;
    expect(await state()).toEqual({ content: "0", counts: [0, 1, 0], isStored: false });
    expect(await reader.database.deliveries.summary(Date.now())).toMatchObject({ fanningOut: 0, pending: 0 });

    const restarted = await startProcess();
    await Promise.all([1, 2, 3].map(() => post(restarted, sender, listen)));
    expect(await state()).toEqual({ content: "1", counts: [1, 3, 1], isStored: true });
  },
);
