import type { Note, NoteInput, Question, Resource } from "../index.js";
import type { Account, ActorOptions, SideEffectActor } from "../pub/index.js";
import type { PollInput, PostInput } from "./posting/input.js";
import type { DomainBlocks } from "./upkeep/domain-blocks.js";

/** A value that is stored, and so has an id. */
export type Stored<Value extends Resource> = Value & { readonly id: string };

/** What `createInstance` takes: all that `createActor` does, and more. */
export interface InstanceOptions<Data = undefined> extends ActorOptions<Data> {}

/** A server with what an application needs: posting, reading, and the conventions of the fediverse. */
export interface Instance<Data = undefined> extends SideEffectActor<Data> {
  readonly domainBlocks: DomainBlocks;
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
}
