import { Accept, Create, Delete, Follow, Mention, Note, PUBLIC_COLLECTION } from "@fedify/vocab";
import { expect, test } from "vitest";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { freePort } from "../support/free-port.js";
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

  return { peer, bot, process, start, send, mention, replies };
}

test("the bot confirms, is killed, and reminds once after it is started again", async () => {
  const { peer, bot, process, start, send, mention, replies } = await meetTheBot();
  await send(Follow, { object: bot.id });
  await peer.waitFor(Accept);

  const askedAt = Date.now();
  const request = await mention("12s check the oven");
  const [confirmation] = await replies(1);
  expect(confirmation.content).toContain("I will remind you");
  process.signal("SIGKILL");
  await process.exited;

  const restarted = await start();
  const [, reminder] = await replies(2);
  expect(Date.now() - askedAt).toBeGreaterThanOrEqual(12_000);
  expect(reminder.content).toBe("<p>Reminder: check the oven</p>");
  for (const reply of [confirmation, reminder]) {
    expect([reply.replyTargetId, reply.attributionId]).toEqual([request.id, bot.id]);
    expect(reply.toIds).not.toContainEqual(PUBLIC_COLLECTION);
    expect([...reply.toIds, ...reply.ccIds]).toContainEqual(peer.actorId);
    expect((await reply.getTags(peer.context).next()).value.href).toEqual(peer.actorId);
  }

  const outbox = [];
  for await (const item of peer.context.traverseCollection(await bot.getOutbox(peer.context)))
    outbox.push(item.objectId);
  expect(outbox).toEqual([reminder.id, confirmation.id]);
  restarted.signal("SIGTERM");
  expect(await restarted.exited).toBe(0);
});

test("the bot explains itself, keeps a private request private, and forgets a deleted one", async () => {
  const { peer, bot, send, mention, replies } = await meetTheBot();
  await mention("hello");
  expect((await replies(1))[0].content).toContain("10m check the oven");

  await mention("1s a secret", bot.id);
  const [, ...answers] = await replies(3);
  for (const { toIds, ccIds } of answers) expect([...toIds, ...ccIds]).toEqual([peer.actorId]);

  const request = await mention("8s never mind");
  await send(Delete, { object: request.id, to: PUBLIC_COLLECTION, cc: bot.id });
  // A reminder that is due later than the deleted one shows that the deleted one's time has passed.
  await mention("11s the last");
  const reminders = (await replies(6)).map(({ content }) => content).filter((content) => content.includes("Reminder"));
  expect(reminders).toEqual(["<p>Reminder: a secret</p>", "<p>Reminder: the last</p>"]);
});
