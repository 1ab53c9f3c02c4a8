import { ASObject } from "../../generated/activitystreams/types.js";
import type { Client } from "../client/client.js";
import { formatHandle, parseHandle } from "../client/handle.js";
import { iriAt } from "../client/members.js";
import { compose, type Directory } from "../instance/posting/compose.js";
import type { PostInput } from "../instance/posting/input.js";
import { FedloomError } from "../model/errors.js";
import type { Resource } from "../model/value.js";
import { actorIdOf } from "./author.js";

/** What `fedloom send` can say of a note. Polls and quotes need the server's help, which only `post` has. */
export type NoteOptions = Omit<PostInput, "poll" | "quote" | "quotableBy" | "type" | "fields">;

/** Looks everything up over the network, since a client has no store. */
function remoteDirectory(client: Client): Directory {
  return {
    async findMention(word) {
      const handle = parseHandle(word);
      return handle && { type: "Mention", name: `@${formatHandle(handle)}`, href: await actorIdOf(handle, client) };
    },
    handleOf: async (actor) => client.handleOf(await client.fetchActor(actor)),
    async postAt(url) {
      const post = await client.lookup(url);
      if (ASObject.is(post)) return post;
      throw new FedloomError("unknown-object", `There is no post at ${url}.`);
    },
    now: Date.now,
  };
}

/** Makes a note as an instance's `post` does, for an account on any server. */
export async function composeNote(options: NoteOptions, sender: Resource, client: Client): Promise<Resource> {
  const author = { id: sender.id ?? "", followers: iriAt(sender, "followers") };
  const input = { ...options, visibility: options.visibility ?? "public" };
  // The server may not answer requests to quote, so the note promises no answer.
  const { interactionPolicy: _policy, ...note } = (await compose(input, author, remoteDirectory(client))).post;
  return note;
}
