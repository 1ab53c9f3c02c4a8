import { QuoteAuthorization } from "../../generated/quotes/index.js";
import { Activity, type ASObject, Note, Question, type Resource, Tombstone } from "../index.js";

/** A value that is stored, and so has an id. */
export type Stored<Value extends Resource> = Value & { readonly id: string };

/** A stored object that somebody has published: a note, a poll, or a value of an application's own type. */
export type Post = Stored<ASObject>;

/** Whether a value is a vote: a plain `Note` that answers a poll with a `name`, and has nothing else to show (FEP-9967). */
export function isVote(value: Resource | undefined): value is Stored<Note> & { readonly name: string } {
  if (!Note.is(value) || value.name === undefined || value.inReplyTo === undefined) return false;
  return value.type === Note.name && !value.content && value.contentMap === undefined && !value.attachment?.length;
}

/** Whether a value is a post. Actors, activities and the records of a convention are stored too, and are none. */
export function isPost(value: Resource | undefined): value is Post {
  if (value?.id === undefined || "inbox" in value) return false;
  const isActivity: boolean = Activity.is(value) && !Question.is(value);
  return !isActivity && !Tombstone.is(value) && !QuoteAuthorization.is(value) && !isVote(value);
}
