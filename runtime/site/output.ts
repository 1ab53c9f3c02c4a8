import { rm } from "node:fs/promises";
import { join } from "node:path";
import { FedloomError } from "../model/errors.js";
import { readIfPresent, replaceFile } from "./disk.js";
import { HEADERS_FILES } from "./headers.js";
import type { Layout } from "./layout.js";

/** The folder that the static host serves. A file there is ours if it has one of our ids in it. */
export class OutputFolder {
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
  async write(files: Iterable<readonly [path: string, text: string]>): Promise<void> {
    for (const [path, text] of files) {
      const existing = await this.#read(path);
      if (existing === text) continue;
      this.#assertReplaceable(path, existing);
      await replaceFile(join(this.#folder, path), text);
    }
    for (const { path, withRules } of HEADERS_FILES) {
      const existing = await this.#read(path);
      const text = withRules(existing);
      if (text !== undefined && text !== existing) await replaceFile(join(this.#folder, path), text);
    }
  }

  /** The site's own headers files that our rules cannot be added to. They are left as they are. */
  async unusableHeadersFiles(): Promise<string[]> {
    const unusable: string[] = [];
    for (const { path, withRules } of HEADERS_FILES) {
      if (withRules(await this.#read(path)) === undefined) unusable.push(join(this.#folder, path));
    }
    return unusable;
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
