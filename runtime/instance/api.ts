import type { AnyProperty, AnyType, ASObject, Emoji, Note, NoteInput, Question, Resource } from "../index.js";
import type { Account, ActorOptions, SideEffectActor } from "../pub/index.js";
import type { PinnedOptions } from "./conventions/pins.js";
import type { Reaction } from "./conventions/reactions.js";
import type { Relays } from "./conventions/relays.js";
import type { Conventions } from "./conventions/switches.js";
import type { IndexProgress } from "./indexing/filler.js";
import type { PageTemplates } from "./pages/templates.js";
import type { PollInput, PostInput } from "./posting/input.js";
import type { PostingTime } from "./posting/post.js";
import type { Post, Stored } from "./posts.js";
import type { FindOptions } from "./reading/find.js";
import type { TimelinePage } from "./reading/lists.js";
import type { Page, PageOptions } from "./reading/page.js";
import type { Thread, ThreadOptions } from "./reading/thread.js";
import type { ReadOptions } from "./reading/visible.js";
import type { DomainBlocks } from "./upkeep/domain-blocks.js";

/** What `createInstance` takes: all that `createActor` does, and more. */
export interface InstanceOptions<Data = undefined> extends ActorOptions<Data> {
  /** The properties that the `where` of `find` may use. One that is new is filled from the stored posts. */
  readonly indexes?: readonly AnyProperty[] | undefined;
  /** Hears how far the filling of an index has come. */
  readonly onIndexProgress?: ((progress: IndexProgress) => void) | undefined;
  readonly conventions?: Conventions | undefined;
  /** Whether browsers get pages, or templates in place of the built-in ones. Default: `true`, unless `signedFetch` is. */
  readonly pages?: boolean | PageTemplates | undefined;
}

/**
 * A server with what an application needs: posting, reading, and the conventions of the fediverse. A post is named by
 * its id, or given as it is. Whatever is read is filtered by what the reader may see, and remote HTML is sanitised.
 */
export interface Instance<Data = undefined> extends SideEffectActor<Data> {
  /** Publishes a poll, whose votes the server counts. */
  post(
    account: Account | string,
    input: Omit<PostInput, "type"> & { readonly poll: PollInput },
  ): Promise<Stored<Question>>;
  /** Publishes a post, and gives it once it is committed. Bad input throws, and changes nothing. */
  post<Value extends Resource = Note, Fields = NoteInput>(
    account: Account | string,
    input: PostInput<Value, Fields>,
  ): Promise<Stored<Value>>;
  /** Publishes a post at a later time, even after a restart, and gives its key. A reply to a deleted post is dropped. */
  schedule<Value extends Resource = Note, Fields = NoteInput>(
    account: Account | string,
    input: PostInput<Value, Fields>,
    when: PostingTime,
  ): Promise<string>;
  /** Withdraws a scheduled post, and says whether it was still waiting. */
  unschedule(key: string): Promise<boolean>;

  /** One stored post or actor, if the reader may see it. */
  read(id: string, options?: ReadOptions): Promise<Stored<ASObject> | undefined>;
  /** An account's own posts, and the posts and boosts that came to its inbox, newest first. */
  timeline(account: Account | string, options?: PageOptions): Promise<TimelinePage>;
  /** The posts above and below a post. */
  thread(post: string | Resource, options?: ThreadOptions): Promise<Thread>;
  /** The stored posts of a type, local and remote, newest first. */
  find<Value extends Resource>(
    type: AnyType<Value>,
    options?: FindOptions<NoInfer<Value>>,
  ): Promise<Page<Stored<Value>>>;
  /** A local account's posts, newest first. */
  postsBy(account: Account | string, options?: PageOptions & ReadOptions): Promise<Page<Post>>;
  /** The public posts with a hashtag, in any case of its letters, newest first. Unlisted posts are left out. */
  postsTagged(hashtag: string, options?: PageOptions & ReadOptions): Promise<Page<Post>>;

  /** Votes in a poll on any server, for the option with a name, or for several. */
  vote(account: Account | string, poll: string | Resource, choice: string | readonly string[]): Promise<void>;
  /** Ends a local poll now, and sends its final totals. */
  closePoll(poll: string | Resource): Promise<Question>;

  /** The post that a post quotes, if its author has agreed, and the reader may see both. */
  quotedIn(post: string | Resource, options?: ReadOptions): Promise<Post | undefined>;
  /** Answers a `QuoteRequest` that the quoted post's policy has left to the application. */
  answerQuote(request: string | Resource, answer: "accept" | "reject"): Promise<void>;
  /** Takes back the consent that a local post's author gave to a quote. */
  revokeQuote(quoted: string | Resource, quoting: string | Resource): Promise<void>;

  /** Reacts to a post on any server with a Unicode emoji, or a custom one. */
  react(account: Account | string, post: string | Resource, emoji: string | Emoji): Promise<void>;
  unreact(account: Account | string, post: string | Resource, emoji: string | Emoji): Promise<void>;
  /** The emojis on a post with their counts, the most used first. */
  reactions(post: string | Resource, options?: ReadOptions): Promise<Reaction[]>;

  /** Pins one of an account's own posts to its profile, and tells its followers. */
  pin(account: Account | string, post: string | Resource): Promise<void>;
  unpin(account: Account | string, post: string | Resource): Promise<void>;
  /** The pinned posts of an account, or of the remote actor with an id, the latest first. */
  pinned(actor: Account | string, options?: PinnedOptions): Promise<Post[]>;

  /** Names an earlier actor, by its handle or id, in an account's `alsoKnownAs`, so that it may move here. */
  addAlias(account: Account | string, earlier: string | Resource): Promise<void>;
  /** Moves an account's followers to another actor, which must name the account in its `alsoKnownAs`. */
  move(account: Account | string, target: string | Resource): Promise<void>;

  readonly relays: Relays;
  readonly domainBlocks: DomainBlocks;
  /** Replaces both of an account's keys, and tells its followers. */
  rotateKeys(account: Account | string): Promise<void>;
}
