import { Add, registry as bundled, idOf, type Registry, Remove, type Resource } from "../index.js";
import { type ActorOptions, createActor, type Effect } from "../pub/index.js";
import type { Instance, InstanceOptions } from "./api.js";
import { groupEffects } from "./conventions/groups.js";
import { addAlias, Moves } from "./conventions/moves.js";
import { changePin, pinEffects, pinned } from "./conventions/pins.js";
import { closePoll, pollEffects } from "./conventions/polls.js";
import { QuoteChecker } from "./conventions/quoted.js";
import { answerQuote, quoteRequestEffect, revokeQuote } from "./conventions/quotes.js";
import { quotingEffects } from "./conventions/quoting.js";
import { react, reactionEffects, reactionsTo, unreact } from "./conventions/reactions.js";
import { relayEffects } from "./conventions/relaying.js";
import { isRelay, relayAccountOf, relaysOf } from "./conventions/relays.js";
import { Switches } from "./conventions/switches.js";
import { vote } from "./conventions/voting.js";
import { withCollections } from "./conventions/wire.js";
import { adoptStoredPosts } from "./indexing/adopt.js";
import { Filler } from "./indexing/filler.js";
import { checkIndexes, indexOfOwnTypes, indexOfProperty } from "./indexing/indexes.js";
import { timelineEffects } from "./indexing/timelines.js";
import { listingEffect } from "./indexing/watch.js";
import { withPages } from "./pages/route.js";
import type { AnyPostInput } from "./posting/input.js";
import { POST_JOB, post, schedule, scheduledPostEffect } from "./posting/post.js";
import { type Catalogue, find } from "./reading/find.js";
import { postsBy, tagged, timeline } from "./reading/lists.js";
import { thread } from "./reading/thread.js";
import { readerIdOf, readOne } from "./reading/visible.js";
import type { AccountName, Server } from "./server.js";
import { type DomainBlocks, StoredDomainBlocks } from "./upkeep/domain-blocks.js";
import { rotateKeys } from "./upkeep/keys.js";

/** What an instance's effects and its methods share. It is settled before the server is made. */
interface Setup {
  readonly origin: string;
  readonly registry: Registry;
  readonly catalogue: Catalogue;
  readonly switches: Switches;
  readonly moves: Moves;
  now(): number;
}

function setUp(options: InstanceOptions<unknown>, server: () => Server): Setup {
  const { registry = bundled, indexes: properties = [], clock = Date } = options;
  checkIndexes(properties);
  const ownTypes = indexOfOwnTypes(registry);
  const indexes = [...properties.map(indexOfProperty), ...(ownTypes ? [ownTypes] : [])];
  const switches = new Switches(options.conventions);
  return {
    // createActor refuses an origin that is none.
    origin: URL.parse(String(options.origin))?.origin ?? "",
    registry,
    catalogue: { properties, ownTypes, indexes, filler: new Filler(indexes, registry, options.onIndexProgress) },
    switches,
    moves: new Moves(server, () => switches.isOn("moves")),
    now: () => clock.now(),
  };
}

/** They stand before the application's effects, so that its own effect for a `Move` or a `QuoteRequest` replaces ours. */
function effectsOf({ origin, registry, catalogue, switches, moves }: Setup): Effect[] {
  return [
    listingEffect(origin, catalogue.indexes, catalogue.filler),
    ...timelineEffects({ account: relayAccountOf(origin), isRelay }),
    scheduledPostEffect(registry),
    ...pollEffects,
    quoteRequestEffect(() => switches.isOn("quotes")),
    ...quotingEffects,
    ...reactionEffects,
    ...pinEffects,
    moves.effect,
    ...relayEffects(origin),
    ...groupEffects(origin, () => switches.isOn("groups")),
  ];
}

function instanceOf(
  server: Server,
  domainBlocks: DomainBlocks,
  { registry, catalogue, switches, moves, now }: Setup,
): Instance<unknown> {
  const quotes = new QuoteChecker(server, now);
  return {
    ...server,
    inbox: switches.listeningTo(server.inbox),
    stop: () => catalogue.filler.stop().then(server.stop),

    post: (account: AccountName, input: AnyPostInput) => post(server, account, input, now()) as Promise<never>,
    schedule: (account, input, when) => schedule(server, registry, account, input as AnyPostInput, when),
    unschedule: (key) => server.transact((context) => context.unschedule(POST_JOB, key)),

    read: async (id, options = {}) => readOne(server, id, await readerIdOf(server, options)),
    timeline: (...given) => timeline(server, ...given),
    thread: (...given) => thread(server, ...given),
    find: (...given) => find(server, catalogue, ...given) as Promise<never>,
    postsBy: (...given) => postsBy(server, ...given),
    postsTagged: (...given) => tagged(server, ...given),

    vote: (...given) => vote(server, ...given),
    closePoll: (poll) => server.transact((context) => closePoll(context, idOf(poll) ?? "")),
    quotedIn: (...given) => quotes.quotedIn(...given),
    answerQuote: (...given) => server.transact((context) => answerQuote(context, ...given)),
    revokeQuote: (...given) => server.transact((context) => revokeQuote(context, ...given)),
    react: (...given) => react(server, ...given),
    unreact: (...given) => unreact(server, ...given),
    reactions: (...given) => reactionsTo(server, ...given),
    pin: (...given) => changePin(server, ...given, Add),
    unpin: (...given) => changePin(server, ...given, Remove),
    pinned: (...given) => pinned(server, ...given),
    addAlias: (...given) => addAlias(server, ...given),
    move: (...given) => moves.move(...given),
    relays: relaysOf(server),

    domainBlocks,
    rotateKeys: (account) => rotateKeys(server, account),
  };
}

/** Makes a server for an application. It answers requests at once, and delivers after `start`. */
export async function createInstance<Data = undefined>(given: InstanceOptions<Data>): Promise<Instance<Data>> {
  const options = given as InstanceOptions<unknown>;
  const setup = setUp(options, () => server);
  const { serialize = setup.registry.serialize, effects = [], onError = console.error } = options;
  const additions: Partial<ActorOptions<unknown>> = {
    effects: effectsOf(setup).concat(effects),
    isBlocked: async (actor, data) =>
      (await domainBlocks.covers(actor)) || ((await options.isBlocked?.(actor, data)) ?? false),
    retention: options.retention && {
      ...options.retention,
      isIndex: (collection) => collection.startsWith("instance:") || options.retention?.isIndex?.(collection) === true,
    },
    serialize: (value: Resource) => serialize(withCollections(value, setup.origin)),
  };
  const server: Server = await createActor({ ...options, ...additions });
  const domainBlocks: DomainBlocks = new StoredDomainBlocks(server.database);
  const instance = instanceOf(server, domainBlocks, setup);
  try {
    await adoptStoredPosts(server, setup.registry, setup.now(), options.onIndexProgress);
    await setup.catalogue.filler.start(server, onError);
  } catch (error) {
    await instance.stop();
    throw error;
  }
  return withPages(instance, options) as Instance<Data>;
}
