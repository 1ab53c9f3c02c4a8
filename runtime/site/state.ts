import { join, resolve } from "node:path";
import type { Tag } from "../instance/html/tags.js";
import { FedloomError } from "../model/errors.js";
import { isObject } from "../model/value.js";
import type { ActorKey } from "../pub/database.js";
import { isWithin, readIfPresent, replaceFile } from "./disk.js";
import type { Post } from "./posts.js";

const FORMAT = 1;

/** Where a built site is. */
export interface SiteLocation {
  /** The folder that the static host serves. */
  readonly out: string;
  /** The folder for private keys and state, which must be outside `out`. The default is `out` plus `.fedloom`. */
  readonly state?: string | undefined;
  /** The inbox's SQLite file or PostgreSQL URL. The default is the file last used, or `site.db` in `state`. */
  readonly database?: string | undefined;
}

/** What the actor's document says of the site. */
export interface Profile {
  readonly name: string;
  readonly summary?: string | undefined;
  readonly url: string;
  readonly icon?: string | undefined;
  readonly indexable?: true | undefined;
  readonly alsoKnownAs?: readonly string[] | undefined;
  readonly published: string;
  readonly updated?: string | undefined;
}

/** All that a site remembers between builds. Any change but an optional member needs a new `FORMAT`. */
export interface SiteState {
  readonly origin: string;
  readonly user: string;
  readonly keys: readonly ActorKey[];
  readonly inbox?: string | undefined;
  /** A file's path from the state's folder, or `postgres:` for a URL, which may hold a password and is not kept. */
  readonly database?: string | undefined;
  readonly author?: (Tag & { readonly confirmed: boolean }) | undefined;
  /** The id of each alias, by the handle or URL that was given for it. */
  readonly aliasIds?: Readonly<Record<string, string>> | undefined;
  readonly profile: Profile;
  /** Newest first. */
  readonly posts: readonly Post[];
  /** The ids of replies that are not to be written out. */
  readonly hidden: readonly string[];
  /** Absent until the first broadcast: when each activity that is still on its way was first queued, by its id. */
  readonly sending?: Readonly<Record<string, number>> | undefined;
}

export async function assertPrivate(out: string, path: string, option: string): Promise<void> {
  if (!(await isWithin(out, path))) return;
  const message = `${path} is inside ${out}, so the site's private keys would be published. Choose another ${option}.`;
  throw new FedloomError("state-inside-site", message);
}

function decode(text: string, file: string): SiteState {
  const damaged = (cause?: unknown): FedloomError =>
    new FedloomError("invalid-site-state", `${file} is damaged, or is no site's state. Restore it from a backup.`, {
      cause,
    });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw damaged(cause);
  }
  if (!isObject(json)) throw damaged();
  const { format, ...state } = json;
  if (typeof format === "number" && format > FORMAT) {
    throw new FedloomError("newer-site-state", `${file} was written by a later fedloom, in format ${format}. Upgrade.`);
  }
  const whole = [state.keys, state.posts, state.hidden].every(Array.isArray) && isObject(state.profile);
  if (format !== FORMAT || !whole || typeof state.origin !== "string") throw damaged();
  return state as unknown as SiteState;
}

/** The private folder of one site. */
export class StateFolder {
  readonly path: string;
  readonly #file: string;

  private constructor(path: string) {
    this.path = path;
    this.#file = join(path, "site.json");
  }

  static async of({ out, state = `${resolve(out)}.fedloom` }: SiteLocation): Promise<StateFolder> {
    await assertPrivate(out, state, "--state");
    return new StateFolder(resolve(state));
  }

  async read(): Promise<SiteState | undefined> {
    const text = await readIfPresent(this.#file);
    return text === undefined ? undefined : decode(text, this.#file);
  }

  async require(): Promise<SiteState> {
    const advice = "Run `fedloom site build` first, or name the folder with --state.";
    const state = await this.read();
    if (state === undefined)
      throw new FedloomError("site-not-built", `There is no site's state in ${this.path}. ${advice}`);
    return state;
  }

  async write(state: SiteState): Promise<void> {
    await replaceFile(this.#file, `${JSON.stringify({ format: FORMAT, ...state }, null, 2)}\n`, { secret: true });
    // The folder is often within the blog's repository. One that the user chose may hold other things too.
    const ignore = join(this.path, ".gitignore");
    if ((await readIfPresent(ignore)) === undefined) await replaceFile(ignore, "/site.json*\n/site.db*\n");
  }
}
