import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { typeCheck } from "../../bench/type-check.js";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { generate } from "../../generator/index.js";
import { loadVocabulary } from "../../generator/load.js";
import { registry } from "../../runtime/index.js";
import { runCli, temporaryFolder } from "../support/cli.js";
import { corpusFiles, corpusPath, corpusRoot, hasCorpus } from "../support/corpus.js";
import { assertRoundTrip, typesOf } from "./corpus-support.js";

/** Each vocabulary, with one of its types and an input that the compiler must accept for it. */
const VOCABULARIES = {
  "vocabularies/astool": ["CustomType", { customproperty: "https://a.example/" }],
  "vocabularies/astool/activitystreams.jsonld": ["Note", { content: "Hello" }],
  "vocabularies/astool/example_custom_spec.jsonld": ["Update", { accuracy: "https://a.example/" }],
  "vocabularies/astool/forgefed.jsonld": ["Ticket", { isResolved: true }],
  "vocabularies/astool/security-v1.jsonld": ["PublicKey", { id: "https://a.example/#key" }],
  "vocabularies/astool/toot.jsonld": ["IdentityProof", { signatureValue: "abc" }],
  "vocabularies/fep": ["SomeType", { exampleC: [1, 2] }],
  "vocabularies/fep/1985": ["ForwardChronological", {}],
  "vocabularies/fep/7502": ["Authenticated", {}],
  "vocabularies/fep/888d": ["SomeType", { exampleC: [1, 2] }],
  "vocabularies/fep/8a8e": ["AttendeesCollection", { totalItems: 2 }],
  "vocabularies/other/foaf.ttl": ["Person", { knows: "https://a.example/" }],
  "vocabularies/other/oa.jsonld": ["TextPositionSelector", { start: 1 }],
  "vocabularies/other/oa.rdf": ["TextPositionSelector", { start: 1 }],
  "vocabularies/other/oa.ttl": ["TextPositionSelector", { start: 1 }],
  "vocabularies/other/schemaorg-current-https.ttl": ["Book", { name: "Kilns", numberOfPages: 80 }],
  "w3c/activitystreams2.owl": ["Question", { name: "Which?" }],
  "contexts/forgefed.jsonld": ["Commit", { hash: "abc" }],
  "contexts/join-lemmy.jsonld": ["ChatMessage", { content: "Hello" }],
  "contexts/gotosocial.jsonld": ["LikeRequest", { object: "https://a.example/" }],
  "contexts/funkwhale.jsonld": ["Track", { name: "Song", disc: 1 }],
} as const;

describe.skipIf(!hasCorpus)("published vocabularies", () => {
  let project: string;
  const folderOf = (path: string) => join(project, path.replaceAll(/\W/g, "-"));

  beforeAll(async () => {
    project = mkdtempSync(join(tmpdir(), "fedloom-"));
    for (const [path, [type, input]] of Object.entries(VOCABULARIES)) {
      const { diagnostics } = await generate([corpusPath(path)], { out: folderOf(path) });
      expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
      const use = [
        `import { ${type}, parse, serialize } from "./index.js";`,
        `export const value: ${type} = ${type}.create(${JSON.stringify(input)});`,
        "export const read = parse(serialize(value));",
        "// @ts-expect-error",
        `${type}.create({ noSuchProperty: 1 });`,
      ];
      writeFileSync(join(folderOf(path), "use.ts"), use.join("\n"));
    }
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  test("compile under strict, with a use of each", () => {
    expect(typeCheck(project)).toBe("");
  });

  test.each(Object.keys(VOCABULARIES))("%s takes each type through create, serialize and parse", async (path) => {
    const module = await import(join(folderOf(path), "index.ts"));
    expect(typesOf(module)).toContain(module[VOCABULARIES[path][0]]);
    for (const type of typesOf(module)) await assertRoundTrip(module, type);
  });

  test("a payload under Funkwhale's own context is read, and written under the same names", async () => {
    const { Track, parse, serialize } = await import(join(folderOf("contexts/funkwhale.jsonld"), "index.ts"));
    const { "@context": context } = JSON.parse(readFileSync(corpusPath("contexts/funkwhale.jsonld"), "utf8"));
    const members = {
      type: "Track",
      name: "Song",
      size: 3,
      album: "https://a.example/1",
      artists: ["https://a.example/2"],
    };
    const track = parse({ "@context": ["https://www.w3.org/ns/activitystreams", context], ...members });
    expect(Track.is(track) && track).toMatchObject({ size: 3, album: ["https://a.example/1"] });
    expect(serialize(Track.create({ ...members, type: undefined }))).toEqual({
      "@context": expect.anything(),
      ...members,
    });
  });

  // schema.org is above, and its context alone says nothing more.
  const files = [...corpusFiles("vocabularies/fep"), ...corpusFiles("contexts")].filter(
    (file) => !/urls|schemaorg/.test(file),
  );
  test.each(files.map((file) => relative(corpusRoot, file)))("%s works alone", async (file) => {
    const { vocabulary, diagnostics } = await loadVocabulary([corpusPath(file)], bundledVocabularies);
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    for (const type of vocabulary.types) await assertRoundTrip(registry.with(vocabulary), type);
  });

  test("astool's command line works unchanged", async () => {
    const specs = ["activitystreams", "example_custom_spec"].flatMap((name) => ["-spec", `${name}.jsonld`]);
    const out = join(temporaryFolder(), "streams");
    const { status, stderr } = await runCli(["generate", ...specs, out], { cwd: corpusPath("vocabularies/astool") });
    expect(status, stderr).toBe(0);
    expect(readFileSync(join(out, "types.ts"), "utf8")).toContain("export const CustomType");
  });

  test("a large definition on standard input shows progress", async () => {
    const input = readFileSync(corpusPath("vocabularies/other/schemaorg-current-https.ttl"));
    const args = ["generate", "-", "--only", "Thing", "--out", join(temporaryFolder(), "thing")];
    const { status, stderr } = await runCli(args, { input });
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/Linking \d+ statements…\nEmitting \d+ terms…\nWriting \d+ files…/);
  });
});
