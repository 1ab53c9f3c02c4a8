import { Like } from "../../../../generated/activitystreams/index.js";
import { originOf } from "../../../client/url.js";
import { idsOf } from "../../../model/items.js";
import { PUBLIC } from "../../../model/value.js";
import type { Drafting } from "../../outbox/draft.js";
import { refetch, unlessUnreachable } from "../../remote/fetch.js";
import { getDocument } from "../../store/documents.js";
import { type Addressing, type AnyValue, addressees, authorsOf } from "../../values/fields.js";
import type { ActivityRules } from "../rules.js";
import { react, retract } from "../state/reactions.js";

/** Sends a reaction that has no addressee to the authors of its objects. */
export async function reachAuthors({ server }: Drafting, reaction: AnyValue): Promise<Addressing> {
  if (addressees(reaction).length > 0) return {};
  const budget = { fetches: server.limits.fetches };
  const authorsOfObject = async (id: string): Promise<string[]> => {
    const stored = await getDocument(server.database, id);
    if (stored !== undefined) return [stored.owner];
    if (id === PUBLIC || originOf(id) === server.origin) return [];
    const fetched = await refetch(server, id, budget).catch(unlessUnreachable);
    return fetched ? authorsOf(fetched.value) : [];
  };
  return { to: (await Promise.all(idsOf(reaction.object).map(authorsOfObject))).flat() };
}

/** `Like` joins the `likes` of a local object, and the `liked` of a local actor (ActivityPub 6.8 and 7.10). */
export const likeRules: ActivityRules = {
  type: Like,
  needs: ["object"],
  reaches: reachAuthors,
  async apply(context, like) {
    for (const object of idsOf(like.object)) await react(context, "likes", object, like);
  },
  async undo(context, like, id) {
    for (const object of idsOf(like.object)) await retract(context, "likes", object, id);
  },
};
