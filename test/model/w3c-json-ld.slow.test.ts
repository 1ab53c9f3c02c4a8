import { readFileSync } from "node:fs";
import { Create, FedloomError, parse, serialize } from "fedloom";
import { parseJsonLd } from "fedloom/jsonld";
import jsonld from "jsonld";
import { describe, expect, test } from "vitest";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { corpusPath, hasCorpus } from "../support/corpus.js";
import { withActivityStreams } from "./normalise.js";
import { AS, AS_CONTEXT } from "./support.js";

const BASE = "https://w3c.github.io/json-ld-api/tests/";

/** The tests whose meaning lies partly outside the document. */
const EXCEPTIONS = {
  "#t0077": "It has no context, and takes one from an option of the processor; fedloom assumes Activity Streams.",
};

const read = (path) => JSON.parse(readFileSync(corpusPath(`w3c/json-ld/${path}`), "utf8"));

async function documentLoader(url) {
  const document = url.startsWith(BASE) ? read(url.slice(BASE.length)) : { "@context": bundledContext(url) };
  return { documentUrl: url, document: structuredClone(document) };
}

/** Expanded JSON-LD with its keys and sets in order, and without the properties that have no value. */
function inOrder(json, isList = false) {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) {
    const items = json.map((item) => inOrder(item));
    return isList
      ? items
      : [...new Set(items.map((item) => JSON.stringify(item)))].sort().map((text) => JSON.parse(text));
  }
  const members = Object.entries(json).filter(([key, value]) => key[0] === "@" || value.length > 0);
  return Object.fromEntries(
    members.sort().map(([key, value]) => [key, key === "@value" ? value : inOrder(value, key === "@list")]),
  );
}

const inputs = (hasCorpus ? read("expand-manifest.jsonld").sequence : [])
  .filter((each) => each["@type"].includes("jld:PositiveEvaluationTest") && !(each["@id"] in EXCEPTIONS))
  .map(({ "@id": id, name, input }) => {
    const options = { documentLoader, base: BASE + input };
    return {
      name: `${id} ${name}`,
      json: read(input),
      loader: async (url) => (await documentLoader(new URL(url, options.base).href)).document,
      expanded: async (json) => inOrder(await jsonld.expand(json, options)),
      quads: (json) => jsonld.canonize(json, { ...options, safe: false }),
    };
  });

/** The value that `parse` gives, or nothing for a form that it leaves to `parseJsonLd`. */
function parsed(json) {
  try {
    return structuredClone(parse(JSON.stringify(json)));
  } catch (error) {
    if (error instanceof FedloomError && ["unsupported-form", "not-an-object"].includes(error.code)) return undefined;
    throw error;
  }
}

describe.skipIf(!hasCorpus)("the positive tests of the W3C's JSON-LD suite", () => {
  test("each says the same after it is read and written", async () => {
    let compared = 0;
    for (const { name, json, loader, expanded, quads } of inputs) {
      // jsonld.js cannot read the few tests that hold only for JSON-LD 1.0.
      if (!(await expanded(json).catch(() => undefined))) continue;
      const value = parsed(json);
      const written = serialize(value ?? (await parseJsonLd(json, { loader })));
      // A graph is written as a tree, and a document with no context as Activity Streams: those keep their statements.
      const meaning = value && "@context" in json ? expanded : quads;
      expect.soft(await meaning(written), name).toEqual(await meaning(json));
      compared++;
    }
    expect(compared).toBeGreaterThan(265);
  });

  test("each says the same as an Activity Streams document, alone and inside an activity", async () => {
    let compared = 0;
    for (const { name, json: given, expanded } of inputs.filter(({ json }) => !Array.isArray(json))) {
      const json = withActivityStreams(given);
      const [before, value] = [await expanded(json).catch(() => []), parsed(json)];
      if (value === undefined || before.length === 0) continue;
      expect.soft(await expanded(serialize(value)), name).toEqual(before);
      const [activity] = await expanded(serialize(Create.create({ object: value })));
      expect.soft(activity[`${AS}object`], `${name}, inside`).toEqual(before);
      compared++;
    }
    expect(compared).toBeGreaterThan(220);
  });

  test("none that has a context of its own gains Activity Streams", () => {
    const gained = inputs.filter(({ json }) => {
      const value = json["@context"] && parsed(json);
      return value && JSON.stringify(serialize(value)).includes(AS_CONTEXT);
    });
    expect(gained.map(({ name }) => name)).toEqual([]);
  });
});
