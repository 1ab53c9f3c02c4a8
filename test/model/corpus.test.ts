import { readFileSync } from "node:fs";
import { basename, relative } from "node:path";
import { JSONResolver, parse, registry, validate } from "fedloom";
import { describe, expect, test } from "vitest";
import { corpusFiles, corpusRoot, hasCorpus } from "../support/corpus.js";
import { compact, expand } from "../support/oracle.js";
import { bothStatements, withActivityStreams } from "./normalise.js";
import { rewritten } from "./support.js";

/** The documents of the W3C's valid set in which `validate` finds an error. */
const NOT_VALID = {
  "simple0011.json": "It has a language map in `name`, which the invalid set's namemap-as-name forbids.",
  "simple0012.json": "The same.",
  "vocabulary-ex196-jsonld.json": "It is not JSON: a string has a line break in it.",
};

const documents = [...corpusFiles("w3c/valid"), ...corpusFiles("payloads")]
  .filter((file) => !file.includes("ex196"))
  .map((file) => ({ name: relative(corpusRoot, file), json: JSON.parse(readFileSync(file, "utf8")) }));

/** jsonld.js lowers the case of language tags. */
const withLowerCaseTags = (json) => JSON.stringify(json).replaceAll("zh-Hans", "zh-hans");
const hasError = (file) => validate(readFileSync(file)).some(({ severity }) => severity === "error");

describe.skipIf(!hasCorpus)(
  "the corpus",
  () => {
    test("each document of a bundled type reaches that type's callback", async () => {
      const resolver = new JSONResolver().otherwise(() => undefined);
      for (const type of registry.all()) resolver.on(type, () => type);
      const byName = new Map(registry.all().map((type) => [type.definition.term ?? type.name, type]));
      let reached = 0;
      for (const { name, json } of documents) {
        const [{ "@type": iris = [] } = {}] = await expand(withActivityStreams(json));
        const expected = iris.flatMap((iri) => registry.get(iri) ?? byName.get(iri.replace(/^_:/, "")) ?? []);
        expect(expected.length > 0 ? expected : [undefined], name).toContain(await resolver.resolve(json));
        reached += Math.sign(expected.length);
      }
      expect(reached).toBeGreaterThan(450);
    });

    test("no statement is lost, changed or added", async () => {
      for (const { name, json } of documents) {
        const [before, after] = await bothStatements(json, rewritten(json));
        expect.soft(after, name).toEqual(before);
      }
    });

    test("plain-JSON readers find each member under the name that it had", () => {
      const renamed = documents.flatMap(({ json }) => {
        const written = rewritten(json);
        const hasValue = (value) => [value].flat().some((item) => item !== null && item !== "");
        return Object.keys(json).filter((key) => hasValue(json[key]) && !/[@:]/.test(key) && !(key in written));
      });
      expect(renamed).toEqual(["name", "name"]);
    });

    test("a document compacted with no context is the same value", async () => {
      const plain = documents.filter(({ name, json }) => name.includes("vocabulary-ex") && validate(json).length === 0);
      expect(plain.length).toBeGreaterThan(100);
      for (const { name, json } of plain)
        expect.soft(parse(await compact(json, {})), name).toEqual(parse(withLowerCaseTags(json)));
    });

    test("validate finds an error in every invalid document, and in three of the valid set", () => {
      expect(corpusFiles("w3c/invalid").filter(hasError)).toHaveLength(20);
      expect(
        corpusFiles("w3c/valid")
          .filter(hasError)
          .map((file) => basename(file)),
      ).toEqual(Object.keys(NOT_VALID));
    });
  },
  120_000,
);
