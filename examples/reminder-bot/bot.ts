import { Create, first, idsOf, Note, PUBLIC, Service, textOf } from "fedloom";
import type { Instance } from "fedloom/instance";
import { readCommand } from "./command.js";

const USAGE = "<p>Mention me with a delay and a subject, as in <code>10m check the oven</code>.</p>";

/** `fedloom serve --app` calls this at the start. */
export default async function reminderBot(instance: Instance): Promise<void> {
  const profile = Service.create({ name: "Reminders", summary: USAGE });
  const bot = await instance.accounts.ensure({ name: "remind", profile });

  instance.inbox.on(Create, async (create, { reply }) => {
    const note = first(create.object);
    if (!Note.is(note) || !idsOf(note.tag).includes(bot.id)) return;
    // A request that has been deleted, or that the bot may not read, gets no answer.
    if ((await instance.read(note.id ?? "", { reader: bot })) === undefined) return;
    const command = readCommand(textOf(note, "content") ?? "");
    if (command === undefined) {
      // Explaining itself to a reply could start an endless talk with another bot.
      if (note.inReplyTo === undefined) await reply(bot, note, { content: USAGE });
      return;
    }
    const visibility = idsOf(note.to).includes(PUBLIC) ? "unlisted" : undefined;
    const at = new Date(Date.now() + command.delayMs);
    // The key makes a callback that runs again, after a crash, replace its reminder instead of adding one.
    await instance.schedule(
      bot,
      { html: `Reminder: ${command.subject}`, replyTo: note, visibility },
      { at, key: note.id },
    );
    await reply(bot, note, { content: `<p>I will remind you on ${at.toUTCString()}.</p>` });
  });
}
