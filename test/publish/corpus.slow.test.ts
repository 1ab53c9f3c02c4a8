import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { parse, serialize, validate } from "fedloom";
import { describe, expect, it } from "vitest";
import { bundledOntologies } from "../../generator/bundled.js";
import { exampleOf } from "../../generator/publish/example.js";
import { Outline } from "../../generator/publish/outline.js";
import { schemaOf } from "../../generator/publish/schema.js";
import { corpusFiles, corpusPath, hasCorpus } from "../support/corpus.js";
import { published } from "./support.js";

describe.skipIf(!hasCorpus)("publishing, on the corpus", () => {
  it.each([
    "vocabularies/other/foaf.ttl",
    "vocabularies/other/oa.rdf",
    "vocabularies/other/oa.jsonld",
    "vocabularies/astool/forgefed.jsonld",
    "vocabularies/astool/toot.jsonld",
    "contexts/funkwhale.jsonld",
    "contexts/gotosocial.jsonld",
  ])("%s gives an ontology that means the same, and a schema that takes each type", async (path) => {
    const { files, ontology, terms } = await published(readFileSync(corpusPath(path), "utf8"), path);
    const again = await published(files["ontology.ttl"]);
    expect(again.files["context.jsonld"]).toBe(files["context.jsonld"]);

    const ajv = new Ajv2020({ strict: true, inlineRefs: false }).addSchema(JSON.parse(files["schema.json"]), "it");
    const outline = new Outline(ontology);
    for (const type of outline.types) {
      for (const json of [serialize(terms[type.name].create()), exampleOf(type, outline)]) {
        ajv.validate(`it#/$defs/${type.name}`, json);
        expect(ajv.errors, type.name).toBeNull();
      }
    }
  });

  it("the schema of Activity Streams accepts each sound document of the corpus, once rewritten", async () => {
    const streams = (await bundledOntologies()).find(({ name }) => name === "activitystreams");
    const check = new Ajv2020({ inlineRefs: false }).compile(schemaOf(streams));
    const sound = [...corpusFiles("w3c/valid"), ...corpusFiles("payloads")].filter((file) =>
      validate(readFileSync(file)).every(({ severity, code }) => severity !== "error" && code !== "redefined-term"),
    );
    const refused = sound.flatMap((file) =>
      check(serialize(parse(readFileSync(file)))) ? [] : [file, check.errors?.[0]],
    );
    expect(sound.length).toBeGreaterThan(400);
    expect(refused).toEqual([]);
  });
});
