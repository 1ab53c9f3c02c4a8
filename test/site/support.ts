import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { buildSite } from "fedloom/site";
import { FakeClock, RecordingTransport } from "fedloom/testing";
import { vi } from "vitest";
import { temporaryFolder } from "../support/cli.js";

// RSA keys are slow to make, so the sites of one test file share one.
const generateKey = crypto.subtle.generateKey.bind(crypto.subtle);
let sharedKey: unknown;
function shareRsaKeys() {
  vi.spyOn(crypto.subtle, "generateKey").mockImplementation((...args) => {
    sharedKey ??= generateKey(...args);
    return sharedKey;
  });
}

export const ORIGIN = "https://blog.test";

/** An RSS item, with each value in CDATA. A list repeats its element. */
export const item = (fields: Record<string, string | string[]>, extra = "") => {
  const elements = Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value) => `<${name}><![CDATA[${value}]]></${name}>`),
  );
  return `<item>${elements.join("")}${extra}</item>`;
};

export const rss = (...items: string[]) =>
  `<rss version="2.0"><channel><title>A blog</title><link>/</link>${items.join("")}</channel></rss>`;

/** The post of a day in January. */
export const day = (number: number, fields = {}) =>
  item({
    guid: `post-${number}`,
    link: `/posts/${number}/`,
    title: `Day ${number}`,
    pubDate: new Date(Date.UTC(2024, 0, number)).toUTCString(),
    description: `What happened on day ${number}.`,
    ...fields,
  });

/** The text of every file under a folder, by its path. */
export function snapshot(folder: string): Record<string, string> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((file) => join(file.parentPath, file.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, "utf8")]));
}

/** The document that a static host would serve for an id. */
export const served = (out: string, id: string) =>
  JSON.parse(readFileSync(join(out, new URL(id, ORIGIN).pathname), "utf8"));

/** The posts in a built site's outbox, over all its pages. */
export function postsIn(out: string) {
  const posts = [];
  for (let page = served(out, "/fediverse/outbox.json").first; page; page = served(out, page).next) {
    posts.push(...(served(out, page).orderedItems ?? []).map((create) => create.object));
  }
  return posts;
}

/** A site in a folder of its own, with a network in memory. Each build runs an hour after the last. */
export function newSite(defaults = {}) {
  shareRsaKeys();
  const out = join(temporaryFolder(), "public");
  const transport = new RecordingTransport();
  const clock = new FakeClock(Date.UTC(2030, 0, 1));
  async function build(items: string[], options = {}) {
    await clock.advance(3_600_000);
    return buildSite({
      feed: rss(...items),
      origin: ORIGIN,
      user: "blog",
      out,
      transport,
      clock,
      ...defaults,
      ...options,
    });
  }
  return { out, transport, clock, build };
}
