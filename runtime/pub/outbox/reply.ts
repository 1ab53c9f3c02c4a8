import { Mention, Note, type NoteInput } from "../../../generated/activitystreams/index.js";
import { idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import { Refusal } from "../refusal.js";
import { ADDRESSING, authorsOf, isPublic, type Node } from "../values/fields.js";

/** Mastodon notifies, and shows a private note to, only those whom it mentions. Given addressing is left as it is. */
export function replyTo(parent: Node, sender: Account, input: NoteInput): Node {
  if (parent.id === undefined) throw new Refusal(400, "invalid-id", "What is replied to must have an id.");
  const note = Note.create({ inReplyTo: parent.id, ...input });
  const authors = [...new Set(authorsOf(parent))].filter((id) => id !== sender.id);
  const mentions = authors.filter((id) => !idsOf(note.tag).includes(id)).map((href) => Mention.create({ href }));
  const isAddressed = ADDRESSING.some((field) => note[field] !== undefined);
  const addressing = isAddressed ? {} : { to: authors, ...(isPublic(parent) && { cc: [PUBLIC, sender.followers] }) };
  return { ...note, ...addressing, tag: [...(note.tag ?? []), ...mentions] };
}
