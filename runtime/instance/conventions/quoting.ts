// Quotes with consent (FEP-044f), as the server of the one who quotes: asking, and following the answer.
import { QuoteRequest } from "../../../generated/quotes/index.js";
import {
  Accept,
  type Activity,
  type ASObject,
  Delete,
  idOf,
  idsOf,
  Reject,
  TentativeAccept,
  TentativeReject,
  Tombstone,
} from "../../index.js";
import { defineEffect, type Effect, type EffectContext, Refusal } from "../../pub/index.js";
import { addresseesOf, isSameOrigin, isStorableId } from "../addressing.js";
import { isPost, type Post } from "../posts.js";
import { type Context, isActive } from "../server.js";

/** The local posts that an approval is for, under its id. An entry's `activity` is the author who gave it. */
export const QUOTING_POSTS = "instance:quotingPosts";

/** Asks the author of a quoted post for consent. Nobody needs their own. */
export async function askToQuote(context: Context, account: string, post: Post): Promise<void> {
  const object = idOf(post.quote);
  const author = (await context.ownership(object))?.owner;
  if (author !== account) await context.send(account, QuoteRequest.create({ object, instrument: post, to: author }));
}

/** The local posts whose requests an `Accept` or a `Reject` answers. Only the quoted author may answer. */
async function postsAnswered(answer: Activity, context: EffectContext<unknown>): Promise<Post[]> {
  const posts: Post[] = [];
  for (const id of idsOf(answer.object)) {
    const request = await context.get(id);
    if (!QuoteRequest.is(request)) continue;
    const [asker, quoted] = [await context.ownership(id), await context.ownership(idOf(request.object))];
    const [post, poster] = [
      await context.get(idOf(request.instrument)),
      await context.ownership(idOf(request.instrument)),
    ];
    const isOurs = asker?.local === true && poster?.owner === asker.owner && quoted?.owner === context.author;
    const isStillQuote = isPost(post) && idOf(post.quote) === idOf(request.object);
    if (isOurs && isStillQuote && (await isActive(context, asker.owner))) posts.push(post);
  }
  return posts;
}

/** The post without its quote. The link in its text stays, since a link needs no consent. */
function unquoted(post: ASObject): ASObject {
  const { quote: _quote, quoteAuthorization: _approval, quoteUri: _uri, _misskey_quote, ...rest } = post;
  return rest;
}

async function noteApproval(accept: Accept, context: EffectContext<unknown>): Promise<void> {
  for (const post of TentativeAccept.is(accept) ? [] : await postsAnswered(accept, context)) {
    const approval = idOf(accept.result);
    if (!isStorableId(approval) || !isSameOrigin(approval, context.author)) {
      throw new Refusal(
        400,
        "invalid-quote",
        `The "result" must be a QuoteAuthorization on the server of ${context.author}.`,
      );
    }
    if (!(await context.add(approval, QUOTING_POSTS, post.id, { public: false, activity: context.author }))) continue;
    // An approval that was deleted before its Accept came is none.
    const isRevoked = Tombstone.is(await context.get(approval));
    await context.edit<ASObject>(post.id, (value) =>
      isRevoked ? unquoted(value) : { ...value, quoteAuthorization: approval },
    );
  }
}

async function noteRefusal(reject: Reject, context: EffectContext<unknown>): Promise<void> {
  for (const { id } of TentativeReject.is(reject) ? [] : await postsAnswered(reject, context))
    await context.edit(id, unquoted);
}

/** Drops a quote whose approval is deleted, and passes the `Delete` on to those who got the quote. */
async function noteRevocation(deletion: Delete, context: EffectContext<unknown>): Promise<void> {
  for (const approval of idsOf(deletion.object)) {
    for (const { item: id, activity: approver } of await context.entries(approval, QUOTING_POSTS, { limit: 10 })) {
      const [post, account] = [await context.get(id), await context.account((await context.ownership(id))?.owner)];
      const isInUse = approver === context.author && isPost(post) && idOf(post.quoteAuthorization) === approval;
      if (!isInUse || account === undefined || !(await isActive(context, account.id))) continue;
      if (addresseesOf(post).includes(account.followers)) await context.forward(account);
      await context.edit(id, unquoted);
    }
  }
}

export const quotingEffects: readonly Effect[] = [
  defineEffect(Accept, { alongside: true, apply: noteApproval }),
  defineEffect(Reject, { alongside: true, apply: noteRefusal }),
  defineEffect(Delete, { alongside: true, apply: noteRevocation }),
];
