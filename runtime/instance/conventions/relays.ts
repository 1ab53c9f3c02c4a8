// Joining a relay (FEP-ae0c). One account, which the first join makes, follows every relay.
import { Application, FedloomError, Follow, PUBLIC, Undo } from "../../index.js";
import type { EffectReader } from "../../pub/index.js";
import { isSameOrigin, isStorableId } from "../addressing.js";
import { type Context, type Server, WHOLE_SERVER } from "../server.js";

/** A relay that this server has asked to join. */
export interface Relay {
  /** A Mastodon relay's inbox, or a LitePub relay's actor. */
  readonly url: string;
  readonly protocol: "mastodon" | "litepub";
  readonly state: "pending" | "accepted" | "rejected";
}

/** The relays that pass this server's public posts on, and bring it those of others. */
export interface Relays {
  /** Asks to join. A URL that ends in `/inbox` is a Mastodon relay's, and any other is a LitePub relay's actor. */
  join(url: string): Promise<Relay>;
  /** Leaves a relay, and says whether it was on the list. */
  leave(url: string): Promise<boolean>;
  list(): Promise<Relay[]>;
}

/** A relay as it is stored, in the `activity` of its entry. */
interface Membership extends Relay {
  /** The id of the `Follow` that asked. */
  readonly follow: string;
}

const RELAYS = "instance:relays";
const MAX_RELAYS = 200;

/** LitePub relays take a follower only if it is an `Application` whose id ends in `/relay`. */
export function relayAccountOf(origin: string): string {
  return `${origin}/relay`;
}

function isMastodonInbox(url: string): boolean {
  return /\/inbox\/?$/.test(url);
}

export async function membershipsIn(reader: Pick<Server, "entries">): Promise<Membership[]> {
  const entries = await reader.entries({ id: WHOLE_SERVER }, RELAYS, { limit: MAX_RELAYS });
  return entries.map(({ activity = "" }) => JSON.parse(activity));
}

export async function save(context: Context, membership: Membership): Promise<void> {
  await context.remove(WHOLE_SERVER, RELAYS, membership.url);
  await context.add(WHOLE_SERVER, RELAYS, membership.url, { public: false, activity: JSON.stringify(membership) });
}

export async function joined(reader: EffectReader, protocol: Relay["protocol"]): Promise<string[]> {
  const memberships = await membershipsIn(reader);
  return memberships.filter((each) => each.protocol === protocol && each.state === "accepted").map(({ url }) => url);
}

/** A Mastodon relay is known by its inbox, so any actor of that server speaks for it. */
export function speaksFor(actor: string, { url, protocol }: Relay): boolean {
  return protocol === "mastodon" ? isSameOrigin(actor, url) : actor === url;
}

export async function isRelay(actor: string, reader: EffectReader): Promise<boolean> {
  return (await membershipsIn(reader)).some((relay) => relay.state === "accepted" && speaksFor(actor, relay));
}

/** The stored form of a relay's URL. A LitePub relay is asked for its actor, which shows that it is one. */
async function identify(server: Server, given: string): Promise<Pick<Relay, "url" | "protocol">> {
  const url = URL.parse(given)?.href;
  if (!isStorableId(url) || isSameOrigin(url, server.origin)) {
    throw new FedloomError(
      "invalid-relay",
      `${JSON.stringify(given)} is not the URL of another server's inbox or actor.`,
    );
  }
  if (isMastodonInbox(url)) return { url, protocol: "mastodon" };
  return { url: (await server.client.fetchActor(url)).id, protocol: "litepub" };
}

export function relaysOf(server: Server): Relays {
  const account = relayAccountOf(server.origin);
  const withoutFollow = ({ url, protocol, state }: Membership): Relay => ({ url, protocol, state });
  return {
    async join(given) {
      const { url, protocol } = await identify(server, given);
      const profile = Application.create({
        id: account,
        name: "Relay client",
        manuallyApprovesFollowers: true,
        invisible: true,
      });
      await server.accounts.ensure({ name: "internal.relay", profile });
      return server.transact(
        async (context) => {
          const known = (await membershipsIn(context)).find((relay) => relay.url === url);
          if (known?.state === "accepted") return withoutFollow(known);
          const membership = {
            url,
            protocol,
            state: "pending",
            follow: `${account}/follows/${crypto.randomUUID()}`,
          } as const;
          await save(context, membership);
          await context.send(
            account,
            Follow.create({ id: membership.follow, object: protocol === "mastodon" ? PUBLIC : url }),
          );
          return withoutFollow(membership);
        },
        [account],
      );
    },
    leave: (given) =>
      server.transact(
        async (context) => {
          const known = (await membershipsIn(context)).find(({ url }) => url === URL.parse(given)?.href);
          if (known === undefined) return false;
          await context.send(account, Undo.create({ object: known.follow }));
          return context.remove(WHOLE_SERVER, RELAYS, known.url);
        },
        [account],
      ),
    list: async () => (await membershipsIn(server)).map(withoutFollow),
  };
}
