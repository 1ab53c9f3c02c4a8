import { Accept, Create, Delete, Follow, Mention, Note, PUBLIC_COLLECTION } from "@fedify/vocab";
import { expect, test } from "vitest";
import { Reminders } from "../../examples/reminder-bot/reminders.js";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { freePort } from "../support/free-port.js";
import { eventually } from "../support/live-actor.js";
import { startServe } from "../support/serve.js";

/** The bot as a process of its own, and a Fedify user who has found it by its handle. */
async function meetTheBot() {
  const [cwd, peer, port] = [temporaryFolder(), await startFedifyPeer(), await freePort()];
  const app = `${projectRoot}/examples/reminder-bot/bot.ts`;
  const args = ["--app", app, "--origin", `http://127.0.0.1:${port}`, "--port", port, "--allow-private-network"];
  const start = () => startServe(args, { cwd });
  const process = await start();
  const bot = await peer.lookup(`@remind@127.0.0.1:${port}`);
  const send = (Type, values) => peer.send(bot, new Type({ id: peer.newId(), actor: peer.actorId, ...values }));

  async function mention(text, to = PUBLIC_COLLECTION) {
    const content = `<p><a href="${bot.id}">@remind</a> ${text}</p>`;
    const addressing = { to, cc: bot.id };
    const tags = [new Mention({ href: bot.id })];
    const note = new Note({ id: peer.newId(), attribution: peer.actorId, content, tags, ...addressing });
    await send(Create, { object: note, ...addressing });
    return note;
  }

  const replies = async (count) =>
    Promise.all((await peer.waitFor(Create, count)).map((create) => create.getObject(peer.context)));

  function waiting() {
    const reminders = new Reminders(`${cwd}/reminders.db`);
    const all = reminders.due(Number.MAX_SAFE_INTEGER);
    reminders.close();
    return all;
  }
  return { peer, bot, process, start, send, mention, replies, waiting };
}

test("the bot confirms, is killed, and reminds once after it is started again", async () => {
  const { peer, bot, process, start, send, mention, replies, waiting } = await meetTheBot();
  await send(Follow, { object: bot.id });
  await peer.waitFor(Accept);

  const askedAt = Date.now();
  const request = await mention("12s check the oven");
  const [confirmation] = await replies(1);
  expect(confirmation.content).toContain("I will remind you");
  process.signal("SIGKILL");
  await process.exited;
  expect(waiting()).toHaveLength(1);

  const restarted = await start();
  const [, reminder] = await replies(2);
  expect(Date.now() - askedAt).toBeGreaterThanOrEqual(12_000);
  expect(reminder.content).toBe("<p>Reminder: check the oven</p>");
  for (const reply of [confirmation, reminder]) {
    expect([reply.replyTargetId, reply.attributionId, reply.toId]).toEqual([request.id, bot.id, peer.actorId]);
    expect((await reply.getTags(peer.context).next()).value.href).toEqual(peer.actorId);
  }

  const outbox = [];
  for await (const item of peer.context.traverseCollection(await bot.getOutbox(peer.context)))
    outbox.push(item.objectId);
  expect(outbox).toEqual([reminder.id, confirmation.id]);
  await eventually(() => expect(waiting()).toEqual([]));
  restarted.signal("SIGTERM");
  expect(await restarted.exited).toBe(0);
});

test("the bot explains itself, keeps a private request private, and forgets a deleted one", async () => {
  const { peer, bot, send, mention, replies, waiting } = await meetTheBot();
  await mention("hello");
  expect((await replies(1))[0].content).toContain("10m check the oven");

  await mention("1s a secret", bot.id);
  const [, ...answers] = await replies(3);
  for (const { toIds, ccIds } of answers) expect([...toIds, ...ccIds]).toEqual([peer.actorId]);

  const request = await mention("1d never mind");
  await replies(4);
  await eventually(() => expect(waiting()).toMatchObject([{ request: request.id.href }]));
  await send(Delete, { object: request.id, to: PUBLIC_COLLECTION, cc: bot.id });
  await eventually(() => expect(waiting()).toEqual([]));
});
