import { Accept, Follow, Reject } from "../../../../generated/activitystreams/index.js";
import { sharedInboxOf } from "../../../client/actors.js";
import { idOf, idsOf } from "../../../model/items.js";
import { PUBLIC } from "../../../model/value.js";
import type { ActorRecord } from "../../database.js";
import type { Arrival } from "../../inbox/arrival.js";
import type { FollowDecision } from "../../options.js";
import { type PreparedSend, prepareSend } from "../../outbox/prepare.js";
import type { Server } from "../../server.js";
import { contains, keyOf } from "../../store/collections.js";
import { getDocument, valueIn } from "../../store/documents.js";
import { LONGEST_DELAY_MS } from "../../values/acts.js";
import { addressees } from "../../values/fields.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { FOLLOWING } from "../state/follows.js";
import { mayBeRenewal, type RelationRules, readRelation, relationRules } from "../state/relations.js";

async function decide(server: Server, follower: string, record: ActorRecord): Promise<FollowDecision> {
  const { database, options, accounts, data } = server;
  const profile = await getDocument(database, record.id);
  if (profile === undefined || profile.deleted) return "later";
  // A follower who asks again has lost the answer.
  if (await contains(database, keyOf("followers", record.id), follower)) return "accept";
  if (options.decideFollow) return options.decideFollow(follower, accounts.describe(record), data);
  return Reflect.get(valueIn(server, profile), "manuallyApprovesFollowers") === true ? "later" : "accept";
}

/** The `Accept` or the `Reject` of each account that is asked, unless it leaves its answer for later. */
async function answerFollow(server: Server, arrival: Arrival, blockers: ReadonlySet<string>): Promise<PreparedSend[]> {
  const { activity, author } = arrival;
  const answers: PreparedSend[] = [];
  for (const followee of new Set(idsOf(activity.object))) {
    const record = await server.accounts.at(followee);
    if (record?.id !== followee || blockers.has(followee)) continue;
    const decision = await decide(server, author.id, record);
    if (decision === "later") continue;
    const object = Follow.create({ id: activity.id, actor: author.id, object: followee });
    const answer = (decision === "accept" ? Accept : Reject).create({ object, to: author.id });
    answers.push(await prepareSend(server, record, answer));
  }
  return answers;
}

/** Whether a `Follow` comes again too late to be a retry. Its sender has then lost the answer, or we the `Undo`. */
async function asksAgain({ tx, author }: ApplyContext, arrival: Arrival): Promise<boolean> {
  const { activity, signedAt = 0 } = arrival;
  const relation = await readRelation(tx, "follow", author.id, idOf(activity.object) ?? "");
  if (relation?.activity !== activity.id || relation.beganAt === undefined) return false;
  return signedAt - relation.beganAt > LONGEST_DELAY_MS && mayBeRenewal(arrival, relation);
}

const following: RelationRules = relationRules(FOLLOWING);

/** `Follow` asks to become a follower, which takes an `Accept` (ActivityPub 6.5 and 7.5). */
export const followRules: ActivityRules = {
  type: Follow,
  needs: ["object"],
  // The request is noted in any case, so that a callback which takes over the answer can accept it.
  appliesWhenReplaced: true,
  async reaches(_drafting, follow) {
    const named = addressees(follow);
    return { to: idsOf(follow.object).filter((id) => id !== PUBLIC && !named.includes(id)) };
  },
  answer: answerFollow,
  ...following,
  isNewAct: async (context, arrival) => (await following.isNewAct(context, arrival)) || asksAgain(context, arrival),
  async apply(context, follow) {
    const { server, tx, author, profile } = context;
    if (profile) {
      const inboxes = { inbox: profile.inbox, sharedInbox: sharedInboxOf(profile) };
      await tx.saveAddress({ actor: author.id, ...inboxes, checkedAt: server.clock.now() });
    }
    return following.apply(context, follow);
  },
};
