import { readdirSync, readFileSync } from "node:fs";
import { Object as FedifyObject } from "@fedify/vocab";
import { getDocumentLoader } from "@fedify/vocab-runtime";
import { validate } from "fedloom";
import { describe, expect, test, vi } from "vitest";
import { corpusPath, hasCorpus } from "../support/corpus.js";
import { newSite, postsIn, snapshot } from "./support.js";

/** How many entries each feed has, and a piece of its text that a wrong decoding would spoil. */
const FEEDS = {
  "ghost--rss_2.0_cloudflare.xml": [1, "#ProductNews"],
  "hugo--hugo-theme-hamburg.xml": [1, "<strong>Some Post</strong>"],
  "hugo--ink-free.xml": [8, "<p>This article offers"],
  "jekyll--qemu.atom": [10, "We’d like"],
  "jsonfeed--jsonfeed_elastic_1.1.json": [3, "Data &amp; Metrics"],
  "legacy--encoding_WINDOWS-1251.xml": [50, "Цитата #17703"],
  "podcast--rss_2.0_nightvale.xml": [1, "Night Vale"],
  "wordpress--manton.rss": [10, "This week’s"],
};

describe.skipIf(!hasCorpus)("the corpus's feeds", () => {
  test("are all listed here", () => expect(readdirSync(corpusPath("feeds")).sort()).toEqual(Object.keys(FEEDS)));

  test.each(Object.entries(FEEDS))("%s builds, is valid, and parses in Fedify", async (file, [count, sample]) => {
    // Fedify has the contexts that we use built in, and must not need any other.
    vi.stubGlobal("fetch", () => expect.unreachable());
    const loader = getDocumentLoader({ allowPrivateAddress: true });
    const { out, build } = newSite({ feed: readFileSync(corpusPath(`feeds/${file}`)), inbox: "https://inbox.test" });
    await build([]);
    const posts = postsIn(out);
    const text = posts.map(({ content }) => content).join("");
    expect(new Set(posts.map(({ id }) => id)).size).toBe(count);
    expect(text).toContain(sample);
    // One feed's own HTML has two accents that are escaped twice, which a browser shows as they are.
    expect(text.replace(/&amp;#(?:769|233);/g, "")).not.toMatch(
      /\ufffd|â€|&amp;(?:#\d+|amp|quot|nbsp);|CDATA|(?:href|src)="(?!https?:|mailto:)/,
    );

    const files = snapshot(out);
    for (const json of Object.keys(files)
      .filter((path) => path.startsWith("fediverse/"))
      .map((path) => JSON.parse(files[path]))) {
      expect(validate(json)).toEqual([]);
      const parsed = await FedifyObject.fromJsonLd(json, { contextLoader: loader, documentLoader: loader });
      expect([parsed.id?.href, parsed.constructor.name, parsed.content?.toString()]).toEqual([
        json.id,
        json.type,
        json.content,
      ]);
    }
    await build([]);
    expect(snapshot(out)).toEqual(files);
  });
});
