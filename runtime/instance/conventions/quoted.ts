import { QuoteAuthorization } from "../../../generated/quotes/index.js";
import { idOf, type Resource, Tombstone } from "../../index.js";
import { isSameOrigin } from "../addressing.js";
import { unlessUnreachable } from "../fetching.js";
import { isPost, type Post } from "../posts.js";
import { obtain } from "../reading/backfill.js";
import { type ReadOptions, readerIdOf, readOne } from "../reading/visible.js";
import { Remembered } from "../remembered.js";
import type { Server } from "../server.js";
import { APPROVED_QUOTES, quotedIdOf } from "./quotes.js";
import { QUOTING_POSTS } from "./quoting.js";

/** FEP-044f asks for an approval to be fetched again now and then, since its deletion may never be passed on. */
const RECHECK_MS = 3_600_000;

/** Finds the post that a post quotes, if its author has agreed to that. */
export class QuoteChecker {
  readonly #server: Server;
  readonly #approvals: Remembered<Resource | undefined>;
  readonly #missingPosts: Remembered<unknown>;

  constructor(server: Server, now: () => number) {
    this.#server = server;
    this.#approvals = new Remembered(RECHECK_MS, now);
    this.#missingPosts = new Remembered(RECHECK_MS, now);
  }

  async quotedIn(given: string | Resource, options: ReadOptions = {}): Promise<Post | undefined> {
    const server = this.#server;
    const reader = await readerIdOf(server, options);
    const post = await readOne(server, idOf(given), reader);
    const id = post && quotedIdOf(post);
    if (post === undefined || id === undefined) return undefined;
    if (!(await server.ownership(id))) await this.#missingPosts.get(id, () => obtain(server, id, { fetches: 2 }));
    const quoted = await readOne(server, id, reader);
    return isPost(quoted) && (await this.#isApproved(post, quoted)) ? quoted : undefined;
  }

  async #isApproved(post: Post, quoted: Post): Promise<boolean> {
    const server = this.#server;
    const [quoter, author] = [await server.ownership(post.id), await server.ownership(quoted.id)];
    if (author === undefined || quoter?.owner === author.owner) return author !== undefined;
    if (author.local) {
      const approval = (await server.entry(quoted, APPROVED_QUOTES, post.id))?.activity;
      return approval !== undefined && QuoteAuthorization.is(await server.get(approval));
    }
    const id = idOf(post.quoteAuthorization);
    if (id === undefined || !isSameOrigin(id, author.owner) || Tombstone.is(await server.get(id))) return false;
    if ((await server.entry({ id }, QUOTING_POSTS, post.id))?.activity === author.owner) return true;
    const approval = await this.#approvals.get(id, () => server.client.fetchObject(id).catch(unlessUnreachable));
    if (!QuoteAuthorization.is(approval) || approval.id !== id) return false;
    const { attributedTo, interactingObject, interactionTarget } = approval;
    return (
      idOf(attributedTo) === author.owner &&
      idOf(interactingObject) === post.id &&
      idOf(interactionTarget) === quoted.id
    );
  }
}
