import { SiteDocuments } from "./documents.js";
import { filesOf, pageCount } from "./files.js";
import { readInboxRecords, register } from "./inbox.js";
import { REACTIONS, WEBFINGER_PATH } from "./layout.js";
import { OutputFolder } from "./output.js";
import { isLive } from "./posts.js";
import { locateDatabase, type SiteOptions, withServer } from "./server.js";
import type { SiteState, StateFolder } from "./state.js";

/** What a site is once its files are written. */
export interface WrittenSite {
  /** `name@host`. */
  readonly handle: string;
  /** The actor's id. */
  readonly actor: string;
  /** How many posts are published, those that have left the feed included. */
  readonly posts: number;
  readonly followers: number;
  /** The folder with the private keys and state. */
  readonly state: string;
  /** The inbox's URL, and the database that `fedloom serve` must open to be it. */
  readonly inbox: { readonly url: string; readonly database: string } | undefined;
}

async function removeOutdated(output: OutputFolder, state: SiteState, { layout }: SiteDocuments): Promise<void> {
  for (const { slug } of state.posts.filter((post) => !isLive(post))) {
    for (const part of ["create", ...REACTIONS] as const) await output.remove(layout.partOfPost(slug, part));
  }
  for (let page = pageCount(state) + 1; await output.remove(layout.outboxPage(page)); ) page++;
  if (state.inbox !== undefined) await output.remove(layout.of("inbox"));
}

/** Makes the state, the inbox's database and the files agree. The rest follows from the state, so that is saved first. */
export async function writeSite(given: SiteState, folder: StateFolder, options: SiteOptions): Promise<WrittenSite> {
  const documents = new SiteDocuments(given);
  const output = new OutputFolder(options.out, documents.layout);
  const actor = await documents.actor();
  const { inbox } = given;
  const database = inbox === undefined ? undefined : await locateDatabase(options, folder, given.database);
  const state = { ...given, database: database?.remembered };
  await output.assertFree([documents.layout.pathOf(documents.actorId), WEBFINGER_PATH]);

  if (database === undefined) await folder.write(state);
  const received =
    database &&
    (await withServer(database, state, options, async (server) => {
      await folder.write(state);
      await register(server, state, documents);
      return readInboxRecords(server, state, documents);
    }));
  await output.write(filesOf(state, documents, actor, received));
  await removeOutdated(output, state, documents);
  return {
    handle: documents.handle,
    actor: documents.actorId,
    posts: state.posts.filter(isLive).length,
    followers: received?.followers ?? 0,
    state: folder.path,
    inbox: database && { url: inbox ?? "", database: database.location },
  };
}
