import { setTimeout as sleep } from "node:timers/promises";
import { type Activity, Create, Delete, first, idsOf, Note, parse, Service, serialize, textOf } from "fedloom";
import type { Account, SideEffectActor } from "fedloom/pub";
import { readCommand } from "./command.js";
import { Reminders } from "./reminders.js";

const USAGE = "<p>Mention me with a delay and a subject, as in <code>10m check the oven</code>.</p>";
const CHECK_EVERY_MS = 500;

/**
 * The reminder goes where its confirmation went. Its id is fixed now because an id is sent only once: a crash between
 * sending a reminder and forgetting it then repeats nothing.
 */
function reminderAfter(confirmation: Activity, subject: string): Create {
  const { to, cc, tag, inReplyTo } = first(confirmation.object) as Note;
  const object = Note.create({ content: `<p>Reminder: ${subject}</p>`, to, cc, tag, inReplyTo });
  return Create.create({ id: `${confirmation.id}-reminder`, object });
}

async function sendDue(actor: SideEffectActor, bot: Account, reminders: Reminders): Promise<void> {
  for (const { request, activity } of reminders.due(Date.now())) {
    await actor.send(bot, parse(activity)).then(() => reminders.remove(request), console.error);
  }
}

/** `fedloom serve --app` calls this at the start, and what it returns at the end. */
export default async function reminderBot(actor: SideEffectActor): Promise<() => Promise<void>> {
  const bot = await actor.accounts.ensure({
    name: "remind",
    profile: Service.create({ name: "Reminders", summary: USAGE }),
  });
  const reminders = new Reminders(process.env.REMINDERS_DB ?? "reminders.db");

  actor.inbox.on(Create, async (create, { reply }) => {
    const note = first(create.object);
    if (!Note.is(note) || note.id === undefined || !idsOf(note.tag).includes(bot.id)) return;
    const command = readCommand(textOf(note, "content") ?? "");
    if (command === undefined) {
      // Explaining itself to a reply could start an endless talk with another bot.
      if (note.inReplyTo === undefined) await reply(bot, note, { content: USAGE });
      return;
    }
    const dueAt = Date.now() + command.delayMs;
    const confirmation = await reply(bot, note, {
      content: `<p>I will remind you on ${new Date(dueAt).toUTCString()}.</p>`,
    });
    const activity = JSON.stringify(serialize(reminderAfter(confirmation, command.subject)));
    reminders.add({ request: note.id, dueAt, activity });
  });

  // The actor has checked by now that whoever deletes a note is its author.
  actor.inbox.on(Delete, (deletion) => {
    for (const request of idsOf(deletion.object)) reminders.remove(request);
  });

  let running = true;
  const clock = (async (): Promise<void> => {
    for (; running; await sleep(CHECK_EVERY_MS)) await sendDue(actor, bot, reminders);
    reminders.close();
  })();
  return () => {
    running = false;
    return clock;
  };
}
