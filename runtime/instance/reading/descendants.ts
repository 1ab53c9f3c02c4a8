import { idOf } from "../../index.js";
import { BATCH } from "../entries.js";
import { answersTo, type Listing } from "../indexing/listings.js";
import { isPost, isVote, type Post } from "../posts.js";
import type { Server } from "../server.js";
import { invalidCursor, readCursor, writeCursor } from "./cursor.js";
import { HTML_PER_PAGE, htmlLengthOf, visibleAmong } from "./visible.js";

/** What one page of a post's descendants is read with. */
interface Request {
  readonly reader: string | undefined;
  readonly limit: number;
  readonly after: string | undefined;
  /** Posts that are not descended into, since a circle of replies leads back to them. */
  readonly excluded: readonly string[];
}

/** A reply with its place among its siblings. A place in the built-in `replies` is positive, and one in `answersTo` negative. */
interface Reply {
  readonly id: string;
  readonly place: number;
  /** The post itself, if the reader may see it. A hidden one is still descended into. */
  readonly post: Post | undefined;
}

/** How many hidden posts and votes are passed over for one page, so that no page costs much. */
const MAX_PASSED_OVER = 2000;

/** The replies to a post, oldest first, from a place on, that place included. */
async function* repliesTo(
  server: Server,
  parent: string,
  reader: string | undefined,
  from?: number,
): AsyncGenerator<Reply> {
  const isLocal = parent.startsWith(`${server.origin}/`);
  const builtIn: Listing = { owner: { id: parent }, collection: "replies" };
  const sources = [...(isLocal ? [[builtIn, 1] as const] : []), [answersTo(parent), -1] as const];
  for (const [{ owner, collection }, sign] of sources) {
    if (from !== undefined && from < 0 && sign > 0) continue;
    let newerThan = from !== undefined && Math.sign(from) === sign ? Math.abs(from) - 1 : 0;
    for (let isFull = true; isFull; ) {
      const entries = (await server.entries(owner, collection, { newerThan, limit: BATCH })).reverse();
      const posts = await visibleAmong(
        server,
        entries.map(({ item }) => item),
        reader,
      );
      for (const { item, position } of entries) yield { id: item, place: sign * position, post: posts.get(item) };
      newerThan = entries.at(-1)?.position ?? 0;
      isFull = entries.length === BATCH;
    }
  }
}

/** One page of the posts below a post, depth first. Its cursor is the path of places to the next post. */
export async function descendantsOf(
  server: Server,
  root: string,
  request: Request,
): Promise<{ posts: Post[]; next: string | undefined }> {
  const { reader, limit, after, excluded } = request;
  const list = `thread ${root}`;
  const start = after === undefined || after === null ? [] : readCursor(list, after);
  if (start === undefined) throw invalidCursor();
  const visited = new Set([root, ...excluded]);
  const posts: Post[] = [];
  let [passedOver, htmlLength] = [0, 0];

  /** Walks below a post, resuming along `resume`. It gives the path at which the page became full, if it did. */
  async function walk(parent: string, resume: readonly number[]): Promise<number[] | undefined> {
    for await (const { id, place, post } of repliesTo(server, parent, reader, resume[0])) {
      // A post that names several parents stands under the first.
      if (visited.has(id) || (post !== undefined && idOf(post.inReplyTo) !== parent)) continue;
      visited.add(id);
      const below = place === resume[0] ? resume.slice(1) : [];
      const wasOnEarlierPage = below.length > 0;
      if (!wasOnEarlierPage) {
        const isShown = isPost(post);
        const isFull = posts.length === limit || htmlLength > HTML_PER_PAGE;
        if (isShown ? isFull : passedOver++ === MAX_PASSED_OVER) return [place];
        if (isShown) posts.push(post);
        htmlLength += isShown ? htmlLengthOf(post) : 0;
      }
      const path = isVote(post) ? undefined : await walk(id, below);
      if (path !== undefined) return [place, ...path];
    }
    return undefined;
  }

  const path = await walk(root, start);
  return { posts, next: path && writeCursor(list, path) };
}
