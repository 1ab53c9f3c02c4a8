import { Accept, Create, Follow, Note, PUBLIC, Service, textOf } from "fedloom";
import { Client } from "fedloom/client";
import { createActor } from "fedloom/pub";
import { createRemoteActor, FakeClock, RecordingTransport } from "fedloom/testing";
import { describe, expect, onTestFinished, test } from "vitest";

async function setUp(remoteOptions = {}) {
  const clock = new FakeClock("2020-02-02T00:00:00Z");
  const transport = new RecordingTransport();
  const actor = await createActor({ origin: "https://bot.example", database: ":memory:", clock, transport });
  onTestFinished(() => actor.stop());
  const bot = await actor.accounts.add({ name: "bot" });
  return { clock, transport, actor, bot, alice: await createRemoteActor({ transport, clock, ...remoteOptions }) };
}

describe("createRemoteActor", () => {
  test.each(["cavage", "rfc9421"])("signs with %s, reaches a callback, and receives the reply", async (spec) => {
    const { actor, bot, alice } = await setUp({ spec });
    actor.inbox.on(Create, ({ object }, { reply }) =>
      reply(bot, object[0], { content: `You said: ${textOf(object[0], "content")}` }),
    );
    const object = Note.create({ content: "Hello", to: bot.id });
    const { activity, response } = await alice.send(actor, bot, Create.create({ to: bot.id, object }));
    await actor.drain();

    expect(response.status).toBe(202);
    expect(alice.received).toMatchObject([
      { type: "Create", object: [{ content: "You said: Hello", inReplyTo: [activity.object[0].id] }] },
    ]);
  });

  test("keeps an actor that it is given, so a forgery can be tested", async () => {
    const { transport, clock, actor, bot, alice } = await setUp();
    const bob = await createRemoteActor({ transport, clock, handle: "bob@other.example" });
    const { response } = await alice.send(actor, bot, Follow.create({ actor: bob.id, object: bot.id }));
    expect([401, 403]).toContain(response.status);
    expect(await actor.count(bot, "followers")).toBe(0);
  });

  test("reads what is addressed to it, which its neighbour cannot", async () => {
    const { transport, clock, actor, bot, alice } = await setUp();
    const bob = await createRemoteActor({ transport, clock, handle: "bob@remote.example" });
    const { id } = await actor.send(bot, Note.create({ content: "Psst", to: alice.id }));
    expect((await alice.get(actor, id)).status).toBe(200);
    expect((await bob.get(actor, id)).status).toBe(404);
  });

  test("is found by its handle, and serves what it publishes", async () => {
    const transport = new RecordingTransport();
    const profile = Service.create({ name: "Weather" });
    const remote = await createRemoteActor({ transport, handle: "@weather@sky.example", profile });
    const note = remote.publish(Note.create({ content: "Rain", to: PUBLIC }));
    const client = new Client({ transport });
    expect(await client.lookup(remote.handle)).toMatchObject({ id: remote.id, type: "Service", name: "Weather" });
    expect(await client.lookup(note.id)).toMatchObject({ content: "Rain" });
    await expect(remote.send({ fetch }, remote.inbox, note)).rejects.toMatchObject({ code: "not-an-activity" });
    await expect(createRemoteActor({ transport, handle: "sky" })).rejects.toMatchObject({ code: "invalid-handle" });
  });
});

test("a delivery that fails is tried again once the clock has moved", async () => {
  const { clock, transport, actor, bot, alice } = await setUp();
  const posts = () => transport.requests.filter(({ url }) => url === alice.inbox);
  const endOutage = transport.serve(alice.id, ({ method }) =>
    method === "POST" ? new Response(null, { status: 503 }) : undefined,
  );
  await alice.send(actor, bot, Follow.create({ object: bot.id }));
  await actor.drain();
  endOutage();
  await actor.drain();
  expect([posts().length, alice.received.length]).toEqual([1, 0]);

  clock.advance(60_000);
  await actor.drain();
  expect(alice.received.map(Accept.is)).toEqual([true]);
  expect(posts()[1].headers.date).toBe("Sun, 02 Feb 2020 00:01:00 GMT");
});

test("an origin that nothing serves is unreachable, and the attempt is recorded", async () => {
  const transport = new RecordingTransport();
  const fetching = new Client({ transport }).fetchObject("https://nowhere.example/1");
  await expect(fetching).rejects.toMatchObject({ code: "unreachable" });
  expect(transport.requests).toMatchObject([{ method: "GET", url: "https://nowhere.example/1" }]);
});

test("a clock refuses what is no time, and keeps its own", () => {
  const clock = new FakeClock(1000);
  expect(() => clock.set("noon")).toThrow(expect.objectContaining({ code: "invalid-time" }));
  expect(() => clock.advance(Number.NaN)).toThrow(expect.objectContaining({ code: "invalid-time" }));
  expect(clock.now()).toBe(1000);
});
