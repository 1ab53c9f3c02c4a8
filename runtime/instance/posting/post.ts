import {
  type ASObject,
  Create,
  FedloomError,
  first,
  idOf,
  type JsonObject,
  Question,
  type Registry,
  Tombstone,
} from "../../index.js";
import { type Account, defineEffect, type Effect, Refusal } from "../../pub/index.js";
import { isPublic } from "../addressing.js";
import { openPoll } from "../conventions/polls.js";
import { askToQuote } from "../conventions/quoting.js";
import { storeFetched } from "../fetching.js";
import { isPost, type Post } from "../posts.js";
import { type AccountName, type Context, isActive, requireAccount, type Server } from "../server.js";
import { compose } from "./compose.js";
import { directoryOf } from "./directory.js";
import type { AnyPostInput } from "./input.js";

/** When a post is to be published. */
export interface PostingTime {
  readonly at: Date | number;
  /** Names the post while it waits. It takes the place of a waiting one with the same key, and `unschedule` finds it. */
  readonly key?: string | undefined;
}

/** A composed post, with what has to follow its `Create`. */
interface Draft {
  readonly account: string;
  readonly post: ASObject;
  readonly isPoll: boolean;
  readonly isQuote: boolean;
}

export const POST_JOB = "instance:post";

/** Composes a post, and stores the posts that it answers and quotes, so that its thread is whole here. */
async function draftOf(server: Server, sender: Account, input: AnyPostInput, time: number): Promise<Draft> {
  const { post, parent, quoted } = await compose(
    input,
    sender,
    directoryOf(server, sender, () => time),
  );
  if (quoted !== undefined && !isPublic(quoted) && idOf(quoted.attributedTo) !== sender.id) {
    throw new Refusal(403, "cannot-quote", `${quoted.id} is not public, so only its author may quote it.`);
  }
  for (const other of [parent, quoted].filter(isPost)) {
    if (!(await server.ownership(other.id))) await server.transact((context) => storeFetched(context, other));
  }
  return { account: sender.id, post, isPoll: input.poll !== undefined, isQuote: quoted !== undefined };
}

/** Sends a post, and in the same transaction opens its poll and asks for consent to its quote. */
async function publish(context: Context, { account, post: object, isPoll, isQuote }: Draft): Promise<Post> {
  const post = first((await context.send(account, Create.create({ object }))).object) as Post;
  if (isPoll && Question.is(post)) await openPoll(context, post);
  if (!isQuote) return post;
  await askToQuote(context, account, post);
  // A local author has answered by now.
  return ((await context.get(post.id)) ?? post) as Post;
}

export async function post(server: Server, account: AccountName, input: AnyPostInput, now: number): Promise<Post> {
  const draft = await draftOf(server, await requireAccount(server, account), input, now);
  if (draft.isPoll || draft.isQuote) return server.transact((context) => publish(context, draft), [draft.account]);
  return first((await server.send(draft.account, Create.create({ object: draft.post }))).object) as Post;
}

/** Composes a post now, so that bad input is refused at once, and publishes it later. It gives the post's key. */
export async function schedule(
  server: Server,
  registry: Registry,
  account: AccountName,
  input: AnyPostInput,
  when: PostingTime,
): Promise<string> {
  const { at: time, key = crypto.randomUUID() } = when ?? {};
  const at = Number(time);
  if (!Number.isFinite(at)) throw new FedloomError("invalid-option", "at must be a Date, or milliseconds since 1970.");
  const draft = await draftOf(server, await requireAccount(server, account), input, at);
  const payload = { ...draft, post: registry.serialize(draft.post) };
  await server.transact((context) => context.schedule(POST_JOB, payload, { at, key }));
  return key;
}

/** Publishes each scheduled post, unless its account, or the post that it answers, has been deleted meanwhile. */
export function scheduledPostEffect(registry: Registry): Effect {
  async function publishWaiting(waiting: Omit<Draft, "post"> & { post: JsonObject }, context: Context): Promise<void> {
    const draft = { ...waiting, post: registry.parse(waiting.post) as ASObject };
    const isParentGone = Tombstone.is(await context.get(idOf(draft.post.inReplyTo)));
    if (!isParentGone && (await isActive(context, draft.account))) await publish(context, draft);
  }
  return defineEffect(Create, { jobs: { [POST_JOB]: publishWaiting } });
}
