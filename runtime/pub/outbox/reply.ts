import { Mention, Note, type NoteInput } from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import { Refusal } from "../refusal.js";
import { ADDRESSING, type Addressing, type AnyValue, authorsOf, isPublic } from "../values/fields.js";
import { possibleCommunitiesOf } from "./reach.js";

/**
 * The parent's `audience`, taken from the value at hand so that the parent need not be fetched. One on the sender's own
 * server is left to the `Create`, which can tell a group from a collection.
 */
function audienceFrom(parent: AnyValue, sender: Account, note: AnyValue): Addressing {
  const audience = possibleCommunitiesOf(parent);
  return note.audience !== undefined || audience.some((iri) => sameOrigin(iri, sender.inbox)) ? {} : { audience };
}

/**
 * Makes a note in reply to `parent`. It mentions the parent's authors, since Mastodon notifies, and shows a private note
 * to, only those who are mentioned. Given addressees are left as they are.
 */
export function replyTo(parent: AnyValue, sender: Account, input: NoteInput): AnyValue {
  if (parent.id === undefined) throw new Refusal(400, "invalid-id", "What is replied to must have an id.");
  const note = Note.create({ inReplyTo: parent.id, ...input });
  const authors = [...new Set(authorsOf(parent))].filter((id) => id !== sender.id);
  const mentions = authors.filter((id) => !idsOf(note.tag).includes(id)).map((href) => Mention.create({ href }));
  const isAddressed = ADDRESSING.some((field) => note[field] !== undefined);
  const addressing = isAddressed ? {} : { to: authors, ...(isPublic(parent) && { cc: [PUBLIC, sender.followers] }) };
  const reply = { ...note, ...addressing };
  return {
    ...reply,
    ...((!isAddressed || isPublic(reply)) && audienceFrom(parent, sender, note)),
    tag: [...(note.tag ?? []), ...mentions],
  };
}
