import {
  Activity,
  ASObject,
  Create,
  Follow,
  JSONResolver,
  Like,
  Note,
  Person,
  PredicatedTypeResolver,
  TypeResolver,
  UnmatchedError,
} from "fedloom";
import { defineType } from "fedloom/codegen/v1";
import { expect, test } from "vitest";
import { Water } from "../../examples/garden/generated/index.js";
import { A, document, read } from "./support.js";

test("the most specific callback wins, in any order, and gets the context", async () => {
  const resolver = new TypeResolver()
    .on(Activity, () => "activity")
    .on(Create, async (_create, context) => `create ${context}`)
    .on(ASObject, () => "object");
  const values = [Create.create(), Like.create(), Note.create(), Water.create()];
  const results = await Promise.all(values.map((value) => resolver.resolve(value, 1)));
  expect(results).toEqual(["create 1", "activity", "object", "activity"]);
});

test("of unrelated types the first registered wins, and a second callback replaces the first", async () => {
  const resolver = new TypeResolver()
    .on(Note, () => 1)
    .on(Person, () => 2)
    .on(Note, () => 3);
  expect(await resolver.resolve(read({ type: ["Person", "Note"] }))).toBe(3);
});

test("a missing callback and an unknown type can be told apart", async () => {
  const resolver = new JSONResolver().on(Follow, () => {});
  const errors = await Promise.all(["Like", "Prune"].map((type) => resolver.resolve({ type }).catch((error) => error)));
  expect(errors.every((error) => error instanceof UnmatchedError)).toBe(true);
  expect(errors).toMatchObject([{ code: "no-callback" }, { code: "unknown-type", value: { type: "Prune" } }]);
  expect(await resolver.otherwise(({ type }) => type).resolve('{"type":"Prune"}')).toBe("Prune");
});

test("a callback's error and a parse error pass through, and never reach the fallback", async () => {
  const failure = new Error("mine");
  const fail = () => {
    throw failure;
  };
  const resolver = new JSONResolver().on(Note, fail).otherwise(() => "fallback");
  await expect(resolver.resolve({ type: "Note" })).rejects.toBe(failure);
  await expect(resolver.resolve("{")).rejects.toMatchObject({ code: "invalid-json" });
});

test("a failed predicate hands over to the next most specific callback", async () => {
  const resolver = new PredicatedTypeResolver()
    .on(Activity, () => "activity")
    .on(
      Like,
      async (like, me) => like.actor?.[0] === me,
      () => "mine",
    )
    .on(
      Like,
      (like) => like.content !== undefined,
      () => "reaction",
    );
  const likes = [Like.create({ actor: A, content: "x" }), Like.create({ content: "x" }), Like.create()];
  expect(await Promise.all(likes.map((like) => resolver.resolve(like, A)))).toEqual(["mine", "reaction", "activity"]);
});

test("the stock JSONResolver learns an extension's type from its callback", async () => {
  const payload = document({ type: "g:Water", "g:litres": "2.5" }, { g: "https://garden.example/ns#" });
  expect(await new JSONResolver().on(Water, ({ litres }) => litres).resolve(payload)).toBe(2.5);
});

test("of two equivalent types, the one that the value names wins, and the other serves alone", async () => {
  const Memo = defineType({ iri: A, name: "Memo", parents: () => [Note], equivalentTo: Note.iri });
  const resolver = new TypeResolver().on(Memo, () => "memo");
  expect(await resolver.resolve(Note.create())).toBe("memo");
  resolver.on(Note, () => "note");
  expect([await resolver.resolve(Note.create()), await resolver.resolve(Memo.create())]).toEqual(["note", "memo"]);
});
