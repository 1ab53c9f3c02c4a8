import { Activity, Create, first, idOf, registry, valid } from "fedloom";
import { defineEffect } from "fedloom/pub";
import { expect, test } from "vitest";
import { load } from "../generator/support.js";
import { createWorld, idsIn, PUBLIC } from "../instance/world.js";
import { SHACL_BOOKS } from "./books.js";
import { A, document } from "./support.js";

const { terms, vocabulary } = await load(SHACL_BOOKS);
const { Review, Shelve, book } = terms;
const { "@context": context } = document({});

test("a valid type stands in inbox callbacks, in effects and in find", async () => {
  const shelving = (type, shelf: string) =>
    defineEffect(type, { apply: ({ object }, { author, add }) => add(author, shelf, idOf(first(object))) });
  const effects = [shelving(valid(Shelve), "books"), shelving(Shelve, "odds")];
  const { server, alice, carol, items } = await createWorld({
    registry: registry.with(vocabulary),
    effects,
    indexes: [book],
  });
  const calls = [];
  server.inbox
    .on(Activity, () => calls.push("activity"))
    .on(valid(Shelve), () => calls.push("valid shelve"))
    .on(valid(Create), () => calls.push("valid create"));

  const note = carol.note();
  await carol.send(alice, "Shelve", A, { "@context": context, to: alice.id });
  await carol.send(alice, "Shelve", note, { "@context": context, to: alice.id });
  const reviews = [5, 99].map((rating) => carol.note({ type: "Review", book: A, rating }));
  for (const review of reviews)
    await carol.send(alice, "Create", review, { "@context": context, to: [PUBLIC, alice.id] });
  await server.drain();

  expect(calls).toEqual(["valid shelve", "activity", "valid create", "valid create"]);
  expect([await items(carol.id, "books"), await items(carol.id, "odds")]).toEqual([[A], [note.id]]);
  expect(idsIn(await server.find(Review, { where: { book: A } }))).toHaveLength(2);
  expect(idsIn(await server.find(valid(Review), { where: { book: A }, limit: 1 }))).toEqual([reviews[0].id]);
});
