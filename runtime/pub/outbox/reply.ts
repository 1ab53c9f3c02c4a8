import { Mention, Note, type NoteInput } from "../../../generated/activitystreams/index.js";
import { idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import { Refusal } from "../refusal.js";
import { ADDRESSING, type AnyValue, authorsOf, isPublic } from "../values/fields.js";

/**
 * Makes a note in reply to `parent`. It mentions the parent's authors, since Mastodon notifies, and shows a private note
 * to, only those who are mentioned. Addressing that is given is left as it is.
 */
export function replyTo(parent: AnyValue, sender: Account, input: NoteInput): AnyValue {
  if (parent.id === undefined) throw new Refusal(400, "invalid-id", "What is replied to must have an id.");
  const note = Note.create({ inReplyTo: parent.id, ...input });
  const authors = [...new Set(authorsOf(parent))].filter((id) => id !== sender.id);
  const mentions = authors.filter((id) => !idsOf(note.tag).includes(id)).map((href) => Mention.create({ href }));
  const isAddressed = ADDRESSING.some((field) => note[field] !== undefined);
  const addressing = isAddressed ? {} : { to: authors, ...(isPublic(parent) && { cc: [PUBLIC, sender.followers] }) };
  return { ...note, ...addressing, tag: [...(note.tag ?? []), ...mentions] };
}
