import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { starterOntology, writeStarter } from "../../generator/publish/starter.js";
import { temporaryFolder } from "../support/cli.js";
import { published } from "./support.js";

describe("the starter ontology", () => {
  it.each(["recipes", "Home-Cooking", "my_vocab2", "as", "OWL", "toot", "tag", "type", "class", "mastodon", "a"])(
    "generates with no diagnostic under the name %s",
    async (name) => {
      const { diagnostics, terms, registry } = await published(starterOntology(name));
      expect(diagnostics).toEqual([]);
      const json = registry.serialize(terms.Recipe.create({ servings: 4, difficulty: "easy" }));
      expect(registry.parse(json)).toMatchObject({ type: "Recipe", servings: 4, difficulty: "easy" });
    },
  );

  it.each([
    ["https://cook.example/terms/", "https://cook.example/terms/Cook"],
    ["https://cook.example/ns", "https://cook.example/ns#Cook"],
  ])("takes the namespace %s", async (namespace, iri) => {
    expect((await published(starterOntology("recipes", namespace))).terms.Cook.iri).toBe(iri);
  });

  it.each(["", "../up", "two words", "1st", 'a"b'])("refuses the name %j", (name) => {
    expect(() => starterOntology(name)).toThrow(expect.objectContaining({ code: "invalid-vocabulary-name" }));
  });

  it.each(["cook.example", "https://a.example/> .", "https://a.example/#b"])(
    "refuses the namespace %j",
    (namespace) => {
      expect(() => starterOntology("a", namespace)).toThrow(expect.objectContaining({ code: "invalid-namespace" }));
    },
  );

  it("never replaces a file", async () => {
    const file = join(temporaryFolder(), "mine.ttl");
    writeFileSync(file, "mine");
    await expect(writeStarter(file, "other")).rejects.toMatchObject({ code: "file-exists" });
    expect(readFileSync(file, "utf8")).toBe("mine");
  });
});
