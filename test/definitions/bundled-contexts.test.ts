import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { preloadedContexts } from "@fedify/vocab-runtime";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { corpusPath, hasCorpus } from "../support/corpus.js";

const ACTIVITY_STREAMS = "https://www.w3.org/ns/activitystreams";

describe("bundledContext", () => {
  it.each([
    "http://www.w3.org/ns/activitystreams",
    "http://www.w3.org/ns/activitystreams#",
    "https://www.w3.org/ns/activitystreams#",
    "https://www.w3.org/ns/activitystreams.jsonld",
  ])("%s is the very same Activity Streams context", (url) => {
    expect(bundledContext(url)).toMatchObject({ Note: "as:Note" });
    expect(bundledContext(url)).toBe(bundledContext(ACTIVITY_STREAMS));
  });

  it("knows the contexts that each server hosts for itself", () => {
    const pleroma = bundledContext("https://a.example/schemas/litepub-0.1.jsonld");
    expect(pleroma).toContain(ACTIVITY_STREAMS);
    expect(bundledContext("http://b.example:4001/schemas/litepub-0.1.jsonld")).toBe(pleroma);
    expect(bundledContext("https://hub.example/apschema/v1.21")).toMatchObject({ guid: "diaspora:guid" });
  });

  it.each([
    "",
    "__proto__",
    "https://constructor",
    "www.w3.org/ns/activitystreams",
    "ftp://www.w3.org/ns/activitystreams",
    "https://www.w3.org/ns/activitystreams#Public",
    "https://other.example/www.w3.org/ns/activitystreams",
    "https://w3id.org/fep/0000",
    "https://hub.example/apschema/v2.0",
  ])("has nothing for %j", (url) => {
    expect(bundledContext(url)).toBeUndefined();
  });

  it("has the Controlled Identifiers context as Fedify ships it", () => {
    const url = "https://www.w3.org/ns/cid/v1";
    expect({ "@context": bundledContext(url) }).toEqual(preloadedContexts[url]);
  });

  it("adds under 7 KB, gzipped, to a bundle, and nothing when unused", () => {
    const bundle = (contents: string) =>
      buildSync({
        stdin: { contents, resolveDir: "." },
        bundle: true,
        minify: true,
        format: "esm",
        ignoreAnnotations: true,
        write: false,
      }).outputFiles[0]?.text ?? "";
    const used = bundle('export * from "./runtime/model/contexts/bundled.ts"');
    expect(used).toContain("orderedItems");
    expect(gzipSync(used).length).toBeLessThan(7000);
    expect(bundle('import "./runtime/model/contexts/bundled.ts"')).toBe("");
  });
});

describe.skipIf(!hasCorpus)("each bundled context against the published file", () => {
  const read = (file: string) => JSON.parse(readFileSync(corpusPath("contexts", file), "utf8"));
  const listed = Object.entries<string>(hasCorpus ? read("urls.json") : {});
  // No fediverse server sends Web Annotation's context.
  const whole = listed.filter(([, file]) => file !== "anno.jsonld" && file !== "schemaorg.jsonld");

  it.each(whole)("%s has the same terms with the same definitions", (pattern, file) => {
    const context = bundledContext(pattern.replace("*", "https://any.example"));
    expect(context).toEqual(read(file)["@context"]);
    for (const nested of [context].flat().filter((entry) => typeof entry === "string")) {
      expect(bundledContext(nested)).toBeDefined();
    }
  });

  it.each(listed.filter(([, file]) => file === "schemaorg.jsonld"))("%s has its vocabulary mapping", (url, file) => {
    const { "@vocab": vocab, id, type } = read(file)["@context"];
    expect(bundledContext(url)).toEqual({ "@vocab": vocab, id, type });
  });
});
