// All that puts the journal on the fediverse.
import { Create, Delete, first, idOf, idsOf, Note, Person, PUBLIC, textOf } from "fedloom";
import { escapeHtml, htmlToText } from "fedloom/instance";
import { type ActorOptions, createActor, type SideEffectActor, type Source } from "fedloom/pub";
import type { Entry, Journal } from "./journal.js";

export interface Federation {
  readonly server: SideEffectActor;
  /** Tells a writer's followers of an entry that has been saved. */
  announce(entry: Entry): Promise<unknown>;
  /** Tells them that an entry is to go. */
  retract(entry: Entry): Promise<unknown>;
  likesOf(entry: Entry): Promise<number>;
}

export async function federate(journal: Journal, options: ActorOptions & { origin: string }): Promise<Federation> {
  const urlOf = ({ id }: Entry): string => `${options.origin}/entries/${id}`;

  function entryAt(url = ""): Entry | undefined {
    const entry = journal.entry(Number(url.split("/").at(-1)) || 0);
    return entry && urlOf(entry) === url ? entry : undefined;
  }

  function noteOf(entry: Entry): Note {
    const writer = `${options.origin}/users/${entry.writer}`;
    const text = { content: `<p>${escapeHtml(entry.text)}</p>`, published: entry.writtenAt };
    return Note.create({ id: urlOf(entry), attributedTo: writer, to: PUBLIC, cc: `${writer}/followers`, ...text });
  }

  const source: Source = {
    account(name) {
      const writer = journal.writer(name);
      return writer && Person.create({ preferredUsername: writer.name, name: writer.displayName });
    },
    object(id) {
      const entry = entryAt(id);
      return entry && noteOf(entry);
    },
    outbox(name, { limit, after }) {
      const entries = journal.entriesBy(name, Number(after) || Number.MAX_SAFE_INTEGER, limit);
      return { items: entries.map(noteOf), next: entries[limit - 1]?.id.toString() };
    },
  };
  const server = await createActor({ ...options, source });

  // A public reply becomes a comment in the journal's own table, and goes again when its author deletes it.
  server.inbox.on(Create, ({ actor, object }) => {
    const reply = first(object);
    if (!Note.is(reply) || reply.id === undefined || ![...idsOf(reply.to), ...idsOf(reply.cc)].includes(PUBLIC)) return;
    const [entry, text] = [entryAt(idOf(reply.inReplyTo)), htmlToText(textOf(reply, "content") ?? "")];
    if (entry) journal.saveComment(reply.id, { entry: entry.id, author: idOf(actor) ?? "", text });
  });
  server.inbox.on(Delete, ({ actor, object }) => journal.eraseComment(idOf(object) ?? "", idOf(actor) ?? ""));

  return {
    server,
    announce: (entry) => server.send(entry.writer, noteOf(entry)),
    retract: (entry) => server.send(entry.writer, Delete.create({ object: urlOf(entry) })),
    likesOf: (entry) => server.count(urlOf(entry), "likes"),
  };
}
