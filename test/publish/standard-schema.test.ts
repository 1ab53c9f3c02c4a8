import { sValidator } from "@hono/standard-validator";
import { Activity, Follow, Note, standardSchema } from "fedloom";
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { BIRDS, published } from "./support.js";

const check = (schema, input) => schema["~standard"].validate(input);
const follow = { type: "Follow", actor: "https://a.example/me", object: "https://b.example/you" };

describe("standardSchema", () => {
  it("yields the parsed value of a type or a subtype, warnings notwithstanding", () => {
    for (const input of [follow, JSON.stringify(follow), Follow.create(follow)]) {
      const { value, issues } = check(standardSchema(Activity), input);
      expect(issues).toBeUndefined();
      expect(Follow.is(value) && value.actor).toEqual([follow.actor]);
    }
  });

  it("refuses another type", () => {
    expect(check(standardSchema(Note), follow).issues).toEqual([
      { code: "wrong-type", path: ["type"], message: expect.stringMatching(/Note.*"Follow"/) },
    ]);
  });

  it("gives each error's path as keys", () => {
    const note = { type: "Note", tag: [{ type: "Link", width: "wide" }], contentMap: { 'a"].b': "text" } };
    expect(check(standardSchema(Note), note).issues.map(({ path }) => path)).toEqual([
      ["tag", 0, "width"],
      ["contentMap", 'a"].b'],
    ]);
  });

  it.each([[undefined], [null], [4], [[]], ["{"]])("reports %j without throwing", (input) => {
    expect(check(standardSchema(Note), input).issues).toMatchObject([{ path: [] }]);
  });

  it("checks an extension's type, with its registry or without", async () => {
    const { terms, registry } = await published(BIRDS);
    const bird = registry.serialize(terms.Bird.create({ wingspan: 1.5 }));
    for (const schema of [standardSchema(terms.Bird), standardSchema(terms.Bird, registry)]) {
      expect(check(schema, bird).value.wingspan).toBe(1.5);
      expect(check(schema, { ...bird, wingspan: "wide" }).issues).toMatchObject([{ path: ["wingspan"] }]);
    }
    const owl = registry.serialize(terms.Owl.create());
    expect(check(standardSchema(terms.Bird, registry), owl).value.type).toBe("Owl");
  });

  it("plugs into Hono's validator", async () => {
    const app = new Hono().post("/", sValidator("json", standardSchema(Follow)), (context) =>
      context.json(context.req.valid("json").actor),
    );
    const post = (body: object) =>
      app.request("/", { method: "POST", body: JSON.stringify(body), headers: { "content-type": "application/json" } });
    expect(await (await post(follow)).json()).toEqual([follow.actor]);
    expect((await post({ ...follow, actor: 7 })).status).toBe(400);
  });
});
