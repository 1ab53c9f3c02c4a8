// What goes to the relays that have been joined, and how their answers are taken (FEP-ae0c).
import {
  Accept,
  type Activity,
  Announce,
  ASObject,
  Create,
  Delete,
  Follow,
  idOf,
  idsOf,
  Move,
  PUBLIC,
  Reject,
  Undo,
  Update,
} from "../../index.js";
import { defineEffect, type Effect, type EffectContext, type EffectReader } from "../../pub/index.js";
import { isListed } from "../addressing.js";
import { isPost } from "../posts.js";
import type { Context } from "../server.js";
import { joined, membershipsIn, type Relay, relayAccountOf, save, speaksFor } from "./relays.js";

export function relayEffects(origin: string): Effect[] {
  const account = relayAccountOf(origin);

  const noteAnswer =
    (state: Relay["state"]) =>
    async (answer: Activity, context: EffectContext<unknown>): Promise<void> => {
      for (const relay of context.local ? [] : await membershipsIn(context)) {
        if (idsOf(answer.object).includes(relay.follow) && speaksFor(context.author, relay))
          await save(context, { ...relay, state });
      }
    };

  /** A LitePub relay follows back, and so comes to hear the relay account's boosts. */
  async function acceptFollowBack(follow: Follow, context: EffectContext<unknown>): Promise<void> {
    if (!idsOf(follow.object).includes(account) || !(await context.has(account, "followRequests", context.author)))
      return;
    const isOurs = (await membershipsIn(context)).some(
      (relay) => relay.state !== "rejected" && speaksFor(context.author, relay),
    );
    await context.send(account, (isOurs ? Accept : Reject).create({ object: follow, to: context.author }));
  }

  /** A Mastodon relay is sent what is listed, and what later happens to a public post or to an account. */
  async function mastodonInboxes(activity: Activity, context: EffectReader & { author: string }): Promise<string[]> {
    const isAboutAccount = idOf(activity.object) === context.author;
    const isRelayed = Move.is(activity) ? isAboutAccount : isListed(activity);
    return isRelayed && context.author !== account ? joined(context, "mastodon") : [];
  }

  /** A `Follow` of the public names nobody, so it and its `Undo` go to the inbox that was joined. */
  async function inboxAsked({ id, object }: Activity, context: EffectReader & { author: string }): Promise<string[]> {
    const memberships = context.author === account ? await membershipsIn(context) : [];
    const asked = memberships.filter(
      ({ protocol, follow }) => protocol === "mastodon" && [id, ...idsOf(object)].includes(follow),
    );
    return asked.map(({ url }) => url);
  }

  return [
    defineEffect(Accept, { alongside: true, apply: noteAnswer("accepted") }),
    defineEffect(Reject, { alongside: true, apply: noteAnswer("rejected") }),
    defineEffect(Follow, { alongside: true, apply: acceptFollowBack }),
    ...[Create, Update, Delete, Move].map((type) =>
      defineEffect<Activity>(type, { alongside: true, inboxes: mastodonInboxes }),
    ),
    ...[Follow, Undo].map((type) => defineEffect<Activity>(type, { alongside: true, inboxes: inboxAsked })),
    defineEffect(ASObject, {
      async watch({ local, before, after }, context: Context) {
        if (!local || before !== undefined || !isPost(after) || !isListed(after)) return;
        const relays = await joined(context, "litepub");
        if (relays.length === 0) return;
        const to = [...idsOf((await context.account(account))?.followers), ...relays];
        await context.send(account, Announce.create({ object: after.id, to, cc: PUBLIC }));
      },
    }),
  ];
}
