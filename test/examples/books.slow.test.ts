import { Create, Follow as FedifyFollow, Note, PUBLIC_COLLECTION } from "@fedify/vocab";
import { Follow, PUBLIC, Undo } from "fedloom";
import { createListener } from "fedloom/node";
import { expect, onTestFinished, test } from "vitest";
import { Review } from "../../examples/books/generated/index.js";
import { createBooks } from "../../examples/books/server.js";
import { projectRoot, runCli } from "../support/cli.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { listen } from "../support/listen.js";
import { eventually } from "../support/live-actor.js";

const [DUNE, EMMA] = ["https://catalogue.example/dune", "https://catalogue.example/emma"];

async function startBooks(name) {
  const origin = await listen((request, response) => createListener(books)(request, response));
  const books = await createBooks(name, "sesame", { origin, database: ":memory:", allowPrivateNetwork: true });
  books.start();
  onTestFinished(books.stop);
  const write = (form) =>
    fetch(`${origin}/reviews`, {
      method: "POST",
      redirect: "manual",
      body: new URLSearchParams({ password: "sesame", ...form }),
    });
  const page = async (path, id) => (await fetch(`${origin}${path}?${new URLSearchParams({ id })}`)).text();
  return { ...books, me: await books.accounts.get(name), write, page };
}

test("the example's generated code is current", async () => {
  const args = ["generate", "examples/books/books.ttl", "--out", "examples/books/generated", "--check"];
  expect(await runCli(args, { cwd: projectRoot })).toMatchObject({ status: 0 });
});

test("two book servers share reviews, shelves and threads, and a Fedify peer takes part with notes", async () => {
  const [ada, bo, peer] = [await startBooks("ada"), await startBooks("bo"), await startFedifyPeer()];
  await bo.send(bo.me, Follow.create({ object: ada.me.id }));
  const adaToFedify = await peer.lookup(ada.me.id);
  await peer.send(adaToFedify, new FedifyFollow({ id: peer.newId(), actor: peer.actorId, object: adaToFedify.id }));
  await eventually(async () => expect(await bo.count(bo.me, "following")).toBe(1));

  expect((await ada.write({ book: DUNE, rating: 5, text: "So much *sand*." })).status).toBe(303);
  await ada.write({ book: EMMA, rating: 3, text: "Matchmaking." });
  await bo.write({ book: DUNE, rating: 2, text: "Too dry." });
  for (const [form, status] of [
    [{ rating: 6 }, 400],
    [{ rating: 1, password: "guess" }, 403],
  ]) {
    expect((await ada.write({ book: DUNE, text: "Refused", ...form })).status).toBe(status);
  }
  await ada.send(
    ada.me,
    Review.create({ book: DUNE, rating: 11, content: "Off the scale", to: PUBLIC, cc: ada.me.followers }),
  );
  await eventually(async () =>
    expect([(await bo.find(Review)).items.length, await bo.count(ada.me.id, "shelf")]).toEqual([4, 2]),
  );
  const dune = await bo.page("/book", DUNE);
  for (const text of ["So much <em>sand</em>.", "Too dry."]) expect(dune).toContain(text);
  for (const text of ["Matchmaking", "Off the scale", "Refused"]) expect(dune).not.toContain(text);

  const notes = await Promise.all((await peer.waitFor(Create, 3)).map((create) => create.getObject(peer.context)));
  const note = notes.find((each) => each?.content.includes("sand"));
  expect([note instanceof Note, note.content]).toEqual([true, expect.stringContaining("★★★★★")]);

  const answer = await bo.post(bo.me, { text: "I disagree.", replyTo: note.id.href });
  await eventually(async () => expect(await ada.count(note.id.href, "replies")).toBe(1));
  const common = { to: PUBLIC_COLLECTION, cc: adaToFedify.id };
  const content = "Me too.<script>x()</script>";
  const object = new Note({
    id: peer.newId(),
    attribution: peer.actorId,
    replyTarget: new URL(answer.id),
    content,
    ...common,
  });
  await peer.send(adaToFedify, new Create({ id: peer.newId(), actor: peer.actorId, object, ...common }));
  const thread = await ada.page("/thread", answer.id);
  expect(thread).toMatch(/sand.*I disagree\..*Me too\./s);
  expect(thread).not.toContain("<script>");

  const [{ activity: shelving }] = await ada.entries(ada.me, "shelf", { limit: 1 });
  await ada.send(ada.me, Undo.create({ object: shelving }));
  await eventually(async () =>
    expect(await bo.entries(ada.me.id, "shelf", { limit: 5 })).toMatchObject([{ item: DUNE }]),
  );
});
