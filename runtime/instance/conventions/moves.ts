// Account moves (FEP-7628): the old actor sends a `Move`, and its followers follow the new one, which must name it.
import { ASObject, Follow, idOf, idsOf, Move, type Resource, Undo } from "../../index.js";
import { defineEffect, type Effect, type EffectContext, type PrepareContext, Refusal } from "../../pub/index.js";
import { type AccountName, type Context, isActive, requireAccount, type Server } from "../server.js";

/** The followers that have yet to follow a move: those below a position. */
interface Refollowing {
  readonly from: string;
  readonly to: string;
  readonly olderThan?: number;
}

const REFOLLOW_JOB = "instance:refollow";
const FOLLOWERS_AT_A_TIME = 50;

/** The new actor of a move, as its own server gives it now. Any other `Move`, such as a file's, has none. */
async function checkedTarget(
  server: Server,
  move: Move,
  context: PrepareContext<unknown>,
): Promise<string | undefined> {
  const { author, client } = context;
  if (idOf(move.object) !== author) return undefined;
  const id = idOf(move.target);
  if (id === undefined) throw new Refusal(400, "missing-target", 'The Move has no "target".');
  // A peer must not lead followers to a blocked server. An account's own move may be inside a transaction, and cannot ask.
  const isBarred = !context.local && !(await server.isShown(id));
  if (id === author || isBarred) throw new Refusal(403, "invalid-target", `${author} cannot move to ${id}.`);
  const isLocal = (await context.account(id))?.id === id;
  const target = isLocal ? await context.get(id) : await client.fetchActor(id, { fresh: true });
  if (!ASObject.is(target) || target.id !== id || !idsOf(target.alsoKnownAs).includes(author)) {
    throw new Refusal(403, "missing-alias", `${id} does not name ${author} in its alsoKnownAs.`);
  }
  if (target.movedTo !== undefined) throw new Refusal(403, "invalid-target", `${id} has moved itself.`);
  return id;
}

/** Makes a batch of local followers follow the new actor in place of the old, and leaves the rest to a job. */
async function refollow({ from, to, olderThan }: Refollowing, context: Context): Promise<void> {
  const entries = await context.entries(from, "followers", { olderThan, limit: FOLLOWERS_AT_A_TIME });
  for (const { item: follower, activity } of entries) {
    if (!(await isActive(context, follower))) continue;
    const isSettled = follower === to || (await context.has(follower, "following", to));
    const isBlocking = await context.has(follower, "blocks", to);
    if (!isSettled && !isBlocking) await context.send(follower, Follow.create({ object: to }));
    await context.send(follower, Undo.create({ object: activity ?? Follow.create({ object: from }) }));
  }
  const last = entries[FOLLOWERS_AT_A_TIME - 1];
  if (last !== undefined) await context.schedule(REFOLLOW_JOB, { from, to, olderThan: last.position });
}

async function carryOut(_move: Move, context: EffectContext<unknown, string | undefined>): Promise<void> {
  const { author, local, prepared: movedTo } = context;
  if (movedTo === undefined) return;
  if (local) await context.edit<ASObject>(author, (old) => (idOf(old.movedTo) === movedTo ? old : { ...old, movedTo }));
  await refollow({ from: author, to: movedTo }, context);
}

/** The id of the actor that a handle or a URL names. */
async function lookUp(server: Server, actor: string | Resource): Promise<string> {
  const name = idOf(actor) ?? "";
  return ((await server.accounts.get(name)) ?? (await server.client.lookup(name))).id ?? name;
}

/** Checks each move, incoming or outgoing, and moves the local followers. */
export class Moves {
  readonly effect: Effect;
  readonly #server: () => Server;
  /** The accounts for which `move` is at work. Their moves are carried out even if the convention is off. */
  readonly #moving = new Set<string>();

  constructor(server: () => Server, isOn: () => boolean) {
    this.#server = server;
    this.effect = defineEffect(Move, {
      prepare: (move, context: PrepareContext<unknown>) =>
        isOn() || this.#moving.has(context.author) ? checkedTarget(server(), move, context) : undefined,
      apply: carryOut,
      jobs: { [REFOLLOW_JOB]: refollow },
    });
  }

  /** Moves an account to another actor, which must name it as an alias first. */
  async move(account: AccountName, newActor: string | Resource): Promise<void> {
    const server = this.#server();
    const [{ id, followers }, target] = [await requireAccount(server, account), await lookUp(server, newActor)];
    this.#moving.add(id);
    await server.send(id, Move.create({ object: id, target, to: followers })).finally(() => this.#moving.delete(id));
  }
}

/** Names an earlier actor as an alias of an account, so that it may move here. */
export async function addAlias(server: Server, account: AccountName, earlier: string | Resource): Promise<void> {
  const [{ id }, alias] = [await requireAccount(server, account), await lookUp(server, earlier)];
  if (alias === id) throw new Refusal(400, "self-reference", "An account is no alias of itself.");
  const withAlias = (profile: ASObject): ASObject | undefined =>
    idsOf(profile.alsoKnownAs).includes(alias)
      ? undefined
      : { ...profile, alsoKnownAs: [...(profile.alsoKnownAs ?? []), alias] };
  await server.transact(({ edit }) => edit(id, withAlias), [id]);
}
