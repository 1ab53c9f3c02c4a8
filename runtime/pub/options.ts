import type { Activity } from "../../generated/activitystreams/index.js";
import type { ClientOptions } from "../client/options.js";
import type { Transport } from "../client/transport.js";
import type { Registry } from "../model/registry.js";
import type { JsonObject, Resource } from "../model/value.js";
import type { Account } from "./accounts/account.js";
import type { Clock } from "./clock.js";
import type { Database } from "./database.js";
import type { DeliveryOptions } from "./delivery/options.js";
import type { Effect } from "./effects/api.js";
import type { Paths } from "./http/paths.js";
import type { Limits } from "./limits.js";
import type { Retention } from "./retention.js";
import type { Source } from "./source/api.js";

export type { Limits };

type Awaitable<T> = T | Promise<T>;

/** A request that was answered with an error, as `onRefusal` hears of it. */
export interface RefusedRequest {
  readonly method: string;
  /** Query parameters that might be a token are hidden. */
  readonly url: string;
  readonly status: number;
  readonly code: string;
  readonly message: string;
}

/** How fast one origin may post to the inboxes, counted by each process. */
export interface RateLimit {
  readonly perSecond: number;
  /** How many requests may come at once after a quiet time. */
  readonly burst: number;
}

/** What every server takes, custom or not. */
export interface HandlerOptions<Data = undefined> {
  /** Where the world reaches this server, as in `https://example.com`, whatever a proxy makes of it. */
  readonly origin: string | URL;
  /** Whether clients may post to outboxes. Default: `true`. */
  readonly social?: boolean | undefined;
  /** Whether inboxes take posts, and activities go to other servers. Default: `true`. */
  readonly federating?: boolean | undefined;
  /** The application's own context, for callbacks and hooks. A handler's second argument takes its place. */
  readonly data?: Data;
  /** The vocabularies that bodies are read with. Default: the bundled ones. */
  readonly registry?: Registry | undefined;
  readonly limits?: Partial<Limits> | undefined;
  /** Hears of each 4xx and 503 answer. */
  readonly onRefusal?: ((refusal: RefusedRequest) => void) | undefined;
  /** Hears of each unexpected error, and each callback that throws. Default: `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** What the authentication hook is given. */
export interface Credentials<Data> {
  readonly request: Request;
  /** A POST's body, which has been read already. */
  readonly body: Uint8Array | undefined;
  /** `inbox` and `outbox` are POSTs; `read` is any GET. */
  readonly purpose: "inbox" | "outbox" | "read";
  readonly data: Data;
}

/** What a body hook is given beside the activity. */
export interface HookContext<Data> {
  /** `undefined` for `send`, and for an announced activity that is fetched later. */
  readonly request: Request | undefined;
  readonly data: Data;
}

/** What becomes of a `Follow`. After `later` it waits for an `Accept` or a `Reject` from the account. */
export type FollowDecision = "accept" | "reject" | "later";

/** What `createActor` takes. All but `origin` have a working default. */
export interface ActorOptions<Data = undefined> extends HandlerOptions<Data> {
  /** A store, or the name of a SQLite file. Default: `fedloom.db`. */
  readonly database?: Database | string | undefined;
  /** The side effects of your own activities, from `defineEffect`. Their types are added to the registry. */
  readonly effects?: readonly Effect[] | undefined;
  /** The application's own accounts and posts, where it keeps them in tables of its own. */
  readonly source?: Source | undefined;
  /** Prunes old remote content that nothing local refers to. By default everything is kept. */
  readonly retention?: Retention | undefined;
  readonly transport?: Transport | undefined;
  readonly clock?: Clock | undefined;
  /** Permits `http` and loopback or private peers, for development. */
  readonly allowPrivateNetwork?: boolean | undefined;
  /**
   * The host in accounts' handles, if it is not the origin's: `example.com` for `@ada@example.com` on
   * `https://social.example.com`. That host must redirect `/.well-known/webfinger` to this server.
   */
  readonly handleHost?: string | undefined;
  /** Serves nothing but discovery, accounts' keys and the instance actor to a request that is not authenticated. */
  readonly signedFetch?: boolean | undefined;
  readonly paths?: Partial<Paths> | undefined;
  /** Default: 1,000 a second with a burst of 20,000. */
  readonly rateLimit?: RateLimit | false | undefined;
  readonly delivery?: DeliveryOptions | undefined;
  /** The server's client, for its time-outs, caches and `User-Agent`. */
  readonly client?:
    | Omit<ClientOptions, "transport" | "signer" | "registry" | "now" | "allowPrivateNetwork">
    | undefined;
  /** Members of the NodeInfo document, in place of the defaults. */
  readonly nodeInfo?: JsonObject | undefined;
  /** Finds the id of the actor behind a request. `standard` checks bearer tokens and HTTP signatures. */
  readonly authenticate?: (
    credentials: Credentials<Data>,
    standard: () => Promise<string | undefined>,
  ) => Awaitable<string | undefined>;
  /** Whether an actor is shut out of the whole server. Each account's own blocks hold besides. */
  readonly isBlocked?: (actor: string, data: Data) => Awaitable<boolean>;
  /** Sees each authenticated activity before anything is stored. It may return another, or throw a `Refusal`. */
  readonly beforeInbox?: (
    activity: Activity,
    context: HookContext<Data>,
  ) => Awaitable<Activity | undefined> | Awaitable<void>;
  /** The same for what a client posts, or the application sends, before ids are minted. */
  readonly beforeOutbox?: (
    activity: Activity,
    context: HookContext<Data>,
  ) => Awaitable<Activity | undefined> | Awaitable<void>;
  /** Default: `later` for an account with `manuallyApprovesFollowers`, else `accept`. */
  readonly decideFollow?: (follower: string, account: Account, data: Data) => Awaitable<FollowDecision>;
  /** A new id for an activity or an object. Default: `paths.object` with a random UUID. */
  readonly mintId?: (value: Resource, account: Account) => string;
  /** Narrows the local collections that an incoming activity is forwarded to. */
  readonly filterForwarding?: (
    collections: readonly string[],
    activity: Activity,
    data: Data,
  ) => Awaitable<readonly string[]>;
  /** Puts an activity's addressees in the order in which they are queued. */
  readonly orderRecipients?: (recipients: readonly string[], activity: Activity) => readonly string[];
  /** Writes what is served and delivered. Default: the registry's `serialize`. */
  readonly serialize?: (value: Resource) => JsonObject;
  /** Hears that an inbox answered 410, and that these actors therefore follow the account no more. */
  readonly onGone?: (gone: { account: string; inbox: string; actors: readonly string[] }) => Awaitable<void>;
}
