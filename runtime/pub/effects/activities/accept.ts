import { Accept, Follow, TentativeAccept } from "../../../../generated/activitystreams/index.js";
import { idOf, idsOf } from "../../../model/items.js";
import { PUBLIC } from "../../../model/value.js";
import { logNoEffect } from "../../inbox/arrival.js";
import type { CompletedObject, Drafting } from "../../outbox/draft.js";
import { Refusal } from "../../refusal.js";
import { contains, keyOf } from "../../store/collections.js";
import { getDocument, mayRead, subjectFor, valueIn } from "../../store/documents.js";
import { type AnyValue, type Item, isValue, without } from "../../values/fields.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { acceptFollow, endFollow } from "../state/follows.js";

/** Embeds the stored activity that is answered, and sends the answer to the one who asked. */
export async function completeAnswer({ server, account }: Drafting, item: Item): Promise<CompletedObject> {
  const request = await subjectFor(server, item, account.id);
  const object = request ? without(request, "bto", "bcc") : item;
  return { object, addressing: { to: isValue(object) ? idsOf(object.actor) : [] } };
}

async function awaitingAnswer({ tx, author, accounts }: ApplyContext): Promise<string[]> {
  const waiting: string[] = [];
  for (const id of accounts) if (await contains(tx, keyOf("followRequests", author.id), id)) waiting.push(id);
  return waiting;
}

/**
 * Whose requests to follow an `Accept` or a `Reject` answers. The stored `Follow` decides. Some servers lose its id, and
 * then the embedded copy, or else the inbox, names the pair; that is safe, since only a stored request can be accepted.
 */
async function followersAnswered(context: ApplyContext, item: Item): Promise<readonly string[]> {
  const { server, tx, author, accounts } = context;
  const stored = await getDocument(tx, idOf(item));
  const request = stored ? valueIn(server, stored) : item;
  // An unknown id may as well be another's reply that is turned down, which must not end a follow.
  if (!isValue(request)) return awaitingAnswer(context);
  const isFollow: boolean = Follow.is(request);
  const followees = idsOf(request.object);
  const isForActor = isFollow
    ? followees.length === 0 || followees.includes(author.id) || followees.includes(PUBLIC)
    : stored === undefined || !stored.local || (await mayRead(tx, stored, author.id));
  if (!isForActor) {
    throw new Refusal(403, "not-addressee", `${author.id} cannot answer an activity that was meant for another actor.`);
  }
  if (!isFollow) return [];
  return request.actor === undefined ? accounts : idsOf(request.actor);
}

/** Ends each follow, or request to follow, that an answer is about. */
export async function endAnsweredFollows(context: ApplyContext, answer: AnyValue): Promise<void> {
  for (const item of answer.object ?? []) {
    for (const follower of await followersAnswered(context, item))
      await endFollow(context.tx, follower, context.author.id, context.server.clock.now());
  }
}

/** `Accept` of a `Follow` starts the follow (ActivityPub 7.6). Of anything else, it is only checked. */
export const acceptRules: ActivityRules = {
  type: Accept,
  needs: ["object"],
  refersToActivities: true,
  completeObject: completeAnswer,
  async apply(context, accept) {
    const { server, tx, author } = context;
    for (const item of accept.object ?? []) {
      for (const follower of await followersAnswered(context, item)) {
        const wasAsked = await acceptFollow(tx, follower, author.id);
        if (!wasAsked && !author.local)
          logNoEffect(server, accept, `${follower} has no request that awaits an answer.`);
      }
    }
  },
  undo: endAnsweredFollows,
};

/** `TentativeAccept` starts nothing. Its entry keeps that of `Accept` from applying. */
export const tentativeAcceptRules: ActivityRules = { type: TentativeAccept, undo: endAnsweredFollows };
