import { Create, idOf, Note, Question, type Resource } from "../../index.js";
import { Refusal } from "../../pub/index.js";
import { storeFetched } from "../fetching.js";
import { postFor } from "../posting/directory.js";
import { type AccountName, requireAccount, type Server } from "../server.js";
import { isClosed, optionsOf, pollClosed, votersOf } from "./polls.js";

function invalidChoice(reason: string): Refusal {
  return new Refusal(400, "invalid-choice", reason);
}

function checkChoices(poll: Question, choices: readonly string[]): void {
  const names = optionsOf(poll).map(({ name }) => name);
  const unknown = choices.find((choice) => !names.includes(choice));
  if (unknown !== undefined) throw invalidChoice(`${JSON.stringify(unknown)} is not among ${JSON.stringify(names)}.`);
  if (choices.length === 0) throw invalidChoice("Choose an option.");
  if (choices.length > 1 && poll.anyOf === undefined) throw invalidChoice("This poll takes one choice.");
}

/** Votes in a poll on any server. Each choice is a private `Note` to the poll's author, sent on its own (FEP-9967). */
export async function vote(
  server: Server,
  account: AccountName,
  given: string | Resource,
  choice: string | readonly string[],
): Promise<void> {
  const voter = await requireAccount(server, account);
  const poll = await postFor(server, voter, idOf(given));
  if (!Question.is(poll)) throw new Refusal(400, "invalid-object", `${poll.id} is not a poll.`);
  const choices = [...new Set([choice].flat())];
  checkChoices(poll, choices);

  await server.transact(
    async (context) => {
      if (isClosed(poll, context.now)) throw pollClosed(poll.id);
      const isFirstFromHere = await context.add(poll, `${votersOf(poll)}:local`, voter.id, { public: false });
      if (!isFirstFromHere || (await context.has(poll, votersOf(poll), voter.id))) {
        throw new Refusal(409, "already-voted", `${voter.id} has voted in ${poll.id} already.`);
      }
      await storeFetched(context, poll);
      for (const name of choices) {
        const object = Note.create({ name, inReplyTo: poll.id, to: idOf(poll.attributedTo) });
        await context.send(voter, Create.create({ object }));
      }
    },
    [voter.id],
  );
}
