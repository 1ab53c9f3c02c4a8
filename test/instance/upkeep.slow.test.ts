import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Create as FedifyCreate, Follow as FedifyFollow, Update as FedifyUpdate } from "@fedify/vocab";
import { Move, Note, PUBLIC } from "fedloom";
import { createInstance } from "fedloom/instance";
import { context } from "fedloom/vocab/activitystreams";
import { describe, expect, onTestFinished, test } from "vitest";
import { projectRoot, runCli, temporaryFolder } from "../support/cli.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { freePort } from "../support/free-port.js";
import { eventually, startLiveActor } from "../support/live-actor.js";
import { startServe } from "../support/serve.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";
import { createWorld, expectRefusal, HOME } from "./world.js";

test("a blocked domain and its subdomains are refused at the inbox until the block is lifted", async () => {
  const { instance, alice, carol, remote } = await createWorld({ isBlocked: (id) => id.endsWith("/eve") });
  const [sub, alike] = [remote("dan", { host: "a.carol.example" }), remote("fay", { host: "notcarol.example" })];
  expect([await instance.domainBlocks.add("CAROL.example."), await instance.domainBlocks.add(carol.id)]).toEqual([
    true,
    false,
  ]);
  for (const actor of [carol, sub, remote("eve")])
    await expectRefusal(actor.post(alice, actor.create()), 403, "blocked");
  await alike.send(alice, alike.create());
  expect(await instance.domainBlocks.remove("carol.example")).toBe(true);
  await carol.send(alice, carol.create());
  await expect(instance.domainBlocks.add("not a domain")).rejects.toMatchObject({ code: "invalid-domain" });
});

test("Mastodon's export is imported: suspensions block, and the other rows are reported", async () => {
  const { domainBlocks } = (await createWorld()).instance;
  const csv = [
    "\uFEFF#domain,#severity,#reject_media,#reject_reports,#public_comment,#obfuscate",
    'spam.example,suspend,false,false,"Spam, and a ""second""\nline",false',
    "loud.example,silence,true,false,,false",
    "h**den.example,suspend,false,false,,true",
    "bücher.example,suspend,false,false,,false",
  ].join("\r\n");
  expect(await domainBlocks.importCsv(csv)).toEqual({
    added: ["spam.example", "xn--bcher-kva.example"],
    skipped: [
      { domain: "loud.example", reason: "not-suspended" },
      { domain: "h**den.example", reason: "obfuscated" },
    ],
  });
  expect((await domainBlocks.importCsv("spam.example\n\nads.example\n")).added).toEqual(["ads.example"]);
  expect((await domainBlocks.importCsv("severity;domain\n;\nsuspend;ads.example")).skipped).toEqual([]);
  for (const bad of ["ok.example\nnot a domain", "#domain,#severity\nok.example,harsh", 'ok.example\n"open']) {
    await expect(domainBlocks.importCsv(bad)).rejects.toMatchObject({ code: "invalid-block-list" });
  }
  expect(await domainBlocks.list()).toEqual(["ads.example", "spam.example", "xn--bcher-kva.example"]);
});

test("the command line blocks, rotates keys and joins relays for a running server, which a Fedify follower trusts on", async () => {
  const [cwd, peer, port] = [temporaryFolder(), await startFedifyPeer(), await freePort()];
  const origin = `http://127.0.0.1:${port}`;
  const cli = (...args) => runCli(args, { cwd, env: { FEDLOOM_ORIGIN: origin } });
  const { id, token } = JSON.parse((await cli("actor", "add", "ada", "--json")).stdout);
  await startServe(["--origin", origin, "--port", port, "--allow-private-network"], { cwd });
  const ada = await peer.lookup(id);
  const follow = () => peer.send(ada, new FedifyFollow({ id: peer.newId(), actor: peer.actorId, object: ada.id }));
  await follow();
  const keys = async () => {
    const { publicKey, assertionMethod } = await (
      await fetch(id, { headers: { accept: "application/activity+json" } })
    ).json();
    return [publicKey.publicKeyPem, [assertionMethod].flat()[0].publicKeyMultibase];
  };
  const before = await keys();
  expect(await cli("actor", "rotate-keys", "ada")).toMatchObject({ status: 0 });
  await peer.waitFor(FedifyUpdate);
  for (const key of await keys()) expect(before).not.toContain(key);

  const flags = ["--markdown", "--language", "en", "--content-warning", "Tea", "--attach", `${origin}/a.png A pot`];
  await cli("send", "*Hi*", "--from", id, "--token", token, "--allow-private-network", ...flags);
  await peer.waitFor(FedifyCreate);
  expect(peer.posts.at(-1).json.object).toMatchObject({
    contentMap: { en: "<p><em>Hi</em></p>" },
    summary: "Tea",
    attachment: [{ mediaType: "image/png", name: "A pot" }],
  });

  const inbox = `${peer.origin}/inbox`;
  expect((await cli("relay", "join", inbox)).stdout).toBe(`${inbox}\tmastodon\tpending\n`);
  await eventually(() => expect(peer.posts.map(({ json }) => json.object)).toContain(PUBLIC));

  writeFileSync(
    join(cwd, "list.csv"),
    `#domain,#severity\n${new URL(peer.origin).host},suspend\nloud.example,silence\n`,
  );
  expect((await cli("block", "import", "list.csv")).stdout).toContain("Newly blocked: 1. Skipped: 1.");
  await eventually(() => expect(follow()).rejects.toThrow("403"));
  expect(await cli("block", "add", "no domain")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not a domain"),
  });
});

test("an app module that counts votes and follows moves itself is not doubled by the server", async () => {
  const [cwd, port, peer] = [temporaryFolder(), await freePort(), await startLiveActor()];
  const origin = `http://127.0.0.1:${port}`;
  const [old, next] = [await peer.accounts.add({ name: "old" }), await peer.accounts.add({ name: "next" })];
  const app = join(projectRoot, "test/instance/own-conventions.js");
  await startServe(["--app", app, "--origin", origin, "--port", port, "--allow-private-network"], {
    cwd,
    env: { FOLLOW: old.id },
  });
  const [bot, poll] = [`${origin}/users/bot`, `${origin}/poll`];
  await eventually(async () => expect(await peer.count(old, "followers")).toBe(1));

  await peer.send(old, Note.create({ name: "Tea", inReplyTo: poll, to: bot }));
  await eventually(async () => expect(await peer.client.fetchObject(poll)).toMatchObject({ votersCount: 10 }));
  await peer.send(old, Move.create({ object: old.id, target: next.id, to: old.followers }));
  await eventually(async () => expect(await peer.count(next, "followers")).toBe(1));
  expect([await peer.count(next, "inbox"), await peer.count(old, "followers")]).toEqual([1, 1]);
});

describe.each(storeKinds)("two instances on one %s database", (kind) => {
  test("lose none of twenty votes that come at once", async () => {
    const location = temporaryLocation(kind);
    const { instance, alice, remote, transport, clock } = await createWorld({ database: await openStore(location) });
    const other = await createInstance({ origin: HOME, database: await openStore(location), transport, clock });
    onTestFinished(other.stop);
    const poll = await instance.post(alice, { text: "?", poll: { options: ["a", "b"] } });
    const statuses = Array.from({ length: 20 }, async (_, index) => {
      const voter = remote(`voter${index}`);
      const vote = voter.create({ content: undefined, name: "ab"[index % 2], inReplyTo: poll.id, to: [alice.id] });
      return (await [instance, other][index % 3 === 0 ? 0 : 1].fetch(await voter.request(alice, vote))).status;
    });
    expect(new Set(await Promise.all(statuses))).toEqual(new Set([202]));
    const counted = { replies: { totalItems: 10 } };
    expect(await instance.get(poll.id)).toMatchObject({ votersCount: 20, oneOf: [counted, counted] });
  });

  test("give a reader a full first page although thousands of newer posts are hidden from them", async () => {
    const { instance, alice, bob, carol } = await createWorld({ database: await openStore(temporaryLocation(kind)) });
    const expected = [
      await instance.post(bob, { text: "public" }),
      await instance.post(bob, { text: "@alice", visibility: "direct" }),
    ];
    for (let batch = 0; batch < 11; batch++) {
      await instance.transact(async ({ store }) => {
        const hidden = () => Note.create({ id: carol.newId(), attributedTo: carol.id, to: bob.id });
        for (let count = 0; count < 200; count++) await store(carol.id, hidden());
      });
    }
    expect(await instance.find(Note, { reader: alice })).toMatchObject({
      items: expected.map(({ id }) => ({ id })).reverse(),
      next: undefined,
    });
  });

  test("fill a long index in the background, go on after a stop, and keep a new post on top", async () => {
    const database = await openStore(temporaryLocation(kind));
    const { instance, alice, carol } = await createWorld({ database });
    const topic = "https://topics.example/tea";
    const ids = await instance.transact(async ({ store }) => {
      const stored = [];
      for (let count = 0; count < 650; count++) {
        stored.push(
          await store(carol.id, Note.create({ id: carol.newId(), attributedTo: carol.id, context: topic, to: PUBLIC })),
        );
      }
      return stored;
    });
    const progress = [];
    const options = { origin: HOME, database, indexes: [context], onIndexProgress: ({ done }) => progress.push(done) };
    await (await createInstance(options)).stop();
    expect(progress).toEqual([200]);
    const indexed = await createInstance(options);
    onTestFinished(indexed.stop);
    const newest = await indexed.post(alice, { text: "new", fields: { context: topic } });
    const { items } = await indexed.find(Note, { where: { context: topic }, limit: 1000 });
    expect(items.map(({ id }) => id)).toEqual([newest.id, ...ids.toReversed()]);
    expect(progress.slice(0, 3)).toEqual([200, 400, 600]);
  });
});
