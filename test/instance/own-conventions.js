// An app module that uses nothing of an instance: it weighs each vote as ten, and follows a move without an alias.
import { Create, Follow, first, idOf, Move, Note, PUBLIC, Question, Update } from "fedloom";

export default async function setUp(actor) {
  const bot = await actor.accounts.ensure({ name: "bot" });
  const id = `${actor.origin}/poll`;
  const oneOf = ["Tea", "Coffee"].map((name) => Note.create({ name }));
  await actor.send(bot, Question.create({ id, oneOf, votersCount: 0, to: PUBLIC }));
  await actor.send(bot, Follow.create({ object: process.env.FOLLOW }));

  actor.inbox.on(Create, async (create, { send }) => {
    if (idOf(first(create.object).inReplyTo) !== id) return;
    const poll = await actor.get(id);
    await send(bot, Update.create({ object: { ...poll, votersCount: poll.votersCount + 10 } }));
  });
  actor.inbox.on(Move, (move, { send }) => send(bot, Follow.create({ object: idOf(move.target) })));
}
