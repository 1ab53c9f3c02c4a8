import { rm } from "node:fs/promises";
import { join } from "node:path";
import { ACTIVITY_JSON } from "../client/media-type.js";
import { FedloomError } from "../model/errors.js";
import { readIfPresent, replaceFile } from "./disk.js";
import { FOLDER, type Layout, SINGLES, WEBFINGER_PATH } from "./layout.js";

const HEADERS_PATH = "_headers";
const START = "# fedloom: start";
const END = "# fedloom: end";

function rule(path: string, mediaType: string): string {
  return `/${path}\n  Content-Type: ${mediaType}\n  Access-Control-Allow-Origin: *`;
}

/** Netlify and Cloudflare Pages read the same file. No rule covers the whole folder, where the site may have a page. */
const RULES: string = [
  START,
  rule(WEBFINGER_PATH, "application/jrd+json"),
  ...[...SINGLES.map((name) => `${name}.json`), "outbox/*", "posts/*"].map((path) =>
    rule(`${FOLDER}/${path}`, ACTIVITY_JSON),
  ),
  END,
].join("\n");

/** A host reads one such file, so the site's own rules stay as they are around ours. */
function withRules(existing = ""): string {
  const start = existing.indexOf(START);
  const end = existing.indexOf(END, start);
  if (start >= 0 && end >= 0) return existing.slice(0, start) + RULES + existing.slice(end + END.length);
  const gap = existing === "" ? "" : existing.endsWith("\n") ? "\n" : "\n\n";
  return `${existing}${gap}${RULES}\n`;
}

/** The folder that the static host serves. A file there is ours if it has one of our ids in it. */
export class Output {
  readonly #folder: string;
  readonly #layout: Layout;

  constructor(folder: string, layout: Layout) {
    this.#folder = folder;
    this.#layout = layout;
  }

  /** Whether an earlier build has left its actor here. */
  async hasActor(): Promise<boolean> {
    return this.#isOurs(await this.#read(this.#layout.pathOf(this.#layout.of("actor"))));
  }

  /** Refuses a path at which the site has a file of its own. */
  async assertFree(paths: readonly string[]): Promise<void> {
    for (const path of paths) this.#assertReplaceable(path, await this.#read(path));
  }

  /** Writes those of the files that differ from what is there, so that a deployment uploads no others. */
  async write(files: ReadonlyMap<string, string>): Promise<void> {
    const headers = withRules(await this.#read(HEADERS_PATH));
    for (const [path, text] of [...files, [HEADERS_PATH, headers] as const]) {
      const existing = await this.#read(path);
      if (existing === text) continue;
      if (path !== HEADERS_PATH) this.#assertReplaceable(path, existing);
      await replaceFile(join(this.#folder, path), text);
    }
  }

  /** Removes the file of a document that is no more, and says whether there was one. */
  async remove(id: string): Promise<boolean> {
    const path = this.#layout.pathOf(id);
    if (!this.#isOurs(await this.#read(path))) return false;
    await rm(join(this.#folder, path));
    return true;
  }

  #read(path: string): Promise<string | undefined> {
    return readIfPresent(join(this.#folder, path));
  }

  #assertReplaceable(path: string, existing: string | undefined): void {
    if (existing === undefined || this.#isOurs(existing)) return;
    const message = `${join(this.#folder, path)} is there already, and was not written for this actor. Move it away.`;
    throw new FedloomError("site-file-conflict", message);
  }

  #isOurs(text: string | undefined): boolean {
    return text?.includes(`"${this.#layout.root}`) ?? false;
  }
}
