import type { RemoteActor } from "../../client/actors.js";
import type { AnyType } from "../../model/type.js";
import type { JsonObject } from "../../model/value.js";
import type { Transaction } from "../database.js";
import type { Arrival } from "../inbox/arrival.js";
import type { ClientObjects, ClientPost } from "../outbox/client-post.js";
import type { CompletedObject, Drafting } from "../outbox/draft.js";
import type { PreparedSend } from "../outbox/prepare.js";
import type { Budget } from "../remote/fetch.js";
import type { Server } from "../server.js";
import type { Change } from "../store/commit.js";
import type { Author } from "../store/documents.js";
import type { Addressing, AnyValue, Identified, Item } from "../values/fields.js";
import type { EffectDefinition, ObjectChange } from "./api.js";
import type { RelationKind } from "./state/relations.js";
import type { EffectTable } from "./table.js";

/** One entry of the table of side effects: all that the server knows about one type of activity. */
export interface ActivityRules extends Requirements, InboxRules, OutboxRules {
  readonly type: AnyType;
  /** Whether an application wrote it, with `defineEffect`. */
  readonly isDefinedByApplication?: true;
  /** Whether it runs after the most specific entries, and takes no part in choosing them. */
  readonly alongside?: boolean | undefined;
  /** The names of the collections that it keeps, and that are served for every local actor and object. */
  readonly serves?: readonly string[] | undefined;
  /** Like `serves`, for collections that are served without pages. */
  readonly servesWhole?: readonly string[] | undefined;
  /** Whether it only watches objects or runs jobs, and so has no say in what an activity does. */
  readonly ignoresActivities?: boolean;
  readonly jobs?: EffectDefinition<AnyValue, unknown, unknown>["jobs"];
  /** Runs when a stored object of its type has changed. */
  watch?(server: Server, change: Change, objectChange: ObjectChange): Promise<void>;
  /** Fetches what `apply` needs, before the transaction. */
  prepare?(server: Server, activity: Identified, circumstances: Circumstances): Promise<unknown>;
  /**
   * The side effect, for inbox and outbox alike. It throws a `Refusal` if the actor has no right to it, and answers
   * `overtaken` if a later activity came first, so that what this one says no longer holds.
   */
  apply?(context: ApplyContext, activity: Identified, prepared: unknown): Promise<void> | Promise<Freshness>;
  /** The reverse. `id` is given if the activity is the stored one, and not just what an `Undo` says of it. */
  undo?(context: ApplyContext, activity: AnyValue, id: string | undefined): Promise<void>;
  /** Runs each time that the activity enters further inboxes, whose owners are the context's `accounts`. */
  arrive?(context: ApplyContext, activity: Identified): Promise<void>;
}

/** Whether what an activity says still holds. */
export type Freshness = "current" | "overtaken";

/** What an activity must have, and what its `object` is. These hold for subtypes too, whichever entry applies them. */
interface Requirements {
  /** The properties without which it is refused. */
  readonly needs?: readonly ("object" | "target")[] | undefined;
  /** Whether `limits.objects` is lifted, because nothing is done for each object. */
  readonly hasUnlimitedObjects?: true;
  /** Whether its objects are stored apart from it, and put back in when it is read. */
  readonly storesObjects?: true;
  /** Whether its objects are usually new, so that its transaction only adds rows and can be batched with others. */
  readonly addsObjects?: true;
  /** Whether its objects are earlier activities, for which the stored copy counts and not the embedded one. */
  readonly refersToActivities?: true;
  /** Whether it passes on what others made: a post that is boosted, or an activity that a group relays. */
  readonly sharesObjects?: true;
  /** The relation that it begins between its actor and each of its objects. */
  readonly relation?: RelationKind["name"];
}

interface InboxRules {
  /** Whether it may be signed with a key that its origin no longer serves. */
  readonly allowsGoneKey?: true;
  /** Whether it has its effect even if its actor is blocked. */
  readonly passesBlocks?: true;
  /** Whether it is a new act each time that it comes without an id, even with the same bytes. */
  readonly isRepeatable?: true;
  /** Whether `apply` runs although a callback replaces it. */
  readonly appliesWhenReplaced?: true;
  /** Whether it is only about an actor of whom nothing is stored. It is then dropped before its key is fetched. */
  isAboutStranger?(server: Server, claimed: AnyValue): Promise<boolean>;
  /** If its key is gone and was never stored, gives as much of it as its actor's origin bears out. */
  confirmWithoutKey?(server: Server, claimed: AnyValue): Promise<AnyValue | undefined>;
  /** Whether it is for its actor's local followers, although it does not address them. */
  concernsFollowers?(activity: AnyValue, actor: string): boolean;
  /** Checks one of its objects, and fetches it if `apply` needs it whole. */
  fetchObject?(server: Server, item: Item, arrival: Arrival): Promise<Item>;
  /** Whether it is a new act, although the store has one with its id, its type, its objects and no earlier time. */
  isNewAct?(context: ApplyContext, arrival: Arrival): Promise<boolean>;
  /** If it seemed a duplicate or overtaken, asks its objects' origin. Gives the arrival to apply, if that bears it out. */
  recheck?(server: Server, arrival: Arrival): Promise<Arrival | undefined>;
  /** If a group passed it on and its id leads nowhere, gives as much of it as the origin of its object bears out. */
  confirm?(server: Server, claimed: AnyValue, group: string, budget: Budget): Promise<AnyValue | undefined>;
  /** The activities with which accounts answer it, in its own transaction. `blockers` answer nothing. */
  answer?(server: Server, arrival: Arrival, blockers: ReadonlySet<string>): Promise<PreparedSend[]>;
  /** Runs after the commit, if the activity was new. */
  afterCommit?(server: Server, arrival: Arrival): Promise<void>;
}

interface OutboxRules {
  /** Whether an account may not send an `Undo` of it. */
  readonly cannotBeUndone?: true;
  /** Whether it is kept from those of its addressees who block the account, or whom the account blocks. */
  readonly stopsAtBlocks?: true;
  /** Checks the objects that a client posted, and gives them as the application would have sent them. */
  fromClient?(post: ClientPost, items: readonly Item[]): Promise<ClientObjects>;
  /** Gives one of its objects the form in which it is sent, and says whom the activity must reach because of it. */
  completeObject?(drafting: Drafting, item: Item, activity: AnyValue): Promise<CompletedObject>;
  /** Further addressees that follow from the activity as a whole. */
  reaches?(drafting: Drafting, activity: AnyValue): Promise<Addressing>;
  /** Further inboxes that it is posted to, by URL. */
  inboxes?(server: Server, activity: Identified, circumstances: Circumstances): Promise<readonly string[]>;
  /** Actors who get it without being addressed. They gain no right to read anything by that. */
  alsoTells?(drafting: Drafting, activity: Identified): Promise<string[]>;
  /** Whether it is pointless without a recipient, so that reaching nobody is logged. `reaches` implies this. */
  readonly needsRecipient?: true;
  /** Whether it is told to nobody, whatever its addressing says. */
  isSecret?(activity: AnyValue, table: EffectTable): boolean;
  /** The key under which its deliveries keep their order. Default: the id of its first object. */
  orderingKey?(activity: Identified, table: EffectTable): string | undefined;
}

/** Who did an activity, and for whom. */
export interface Circumstances {
  /** The activity's actor, who has been authenticated. */
  readonly author: Author;
  /** The accounts that the activity came to. */
  readonly accounts: readonly string[];
  /** The group that announced the activity. */
  readonly group?: string | undefined;
  /** A remote author's actor document, if it is at hand. */
  readonly profile?: RemoteActor | undefined;
  /** When the author signed the request that brought the activity, if it did. */
  readonly signedAt?: number | undefined;
  /** The ids of its deleted objects that their origin has just served again. */
  readonly revived?: readonly string[] | undefined;
  /** The activity as it came over the wire, or as it goes out. */
  readonly json?: JsonObject | undefined;
  /** The fetches that an incoming activity may still cause. */
  readonly budget?: Budget | undefined;
}

/** What a side effect works with, inside its transaction. */
export interface ApplyContext extends Circumstances {
  readonly server: Server;
  readonly change: Change;
  readonly tx: Transaction;
  /** The objects that have been replaced or deleted so far, as they were before. */
  readonly previous: Map<string, Identified>;
  /** The `Undo` for which a reverse runs, if there is one. */
  readonly undo?: Identified;
}
