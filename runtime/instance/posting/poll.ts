import { Collection, FedloomError, Note, type QuestionInput } from "../../index.js";
import type { PollInput } from "./input.js";

const MAX_OPTIONS = 100;

function invalidPoll(reason: string): FedloomError {
  return new FedloomError("invalid-poll", reason);
}

/** One option with its total, as FEP-9967 writes it. */
export function pollOption(name: string | undefined, votes: number): Note {
  return Note.create({ name, replies: Collection.create({ totalItems: votes }) });
}

/** The fields that make a `Question` a poll in which nobody has voted yet. */
export function pollFields({ options, endTime, multiple }: PollInput, now: number): QuestionInput {
  const areTexts = Array.isArray(options) && options.every((name) => typeof name === "string" && name.trim() !== "");
  if (!areTexts || options.length < 2 || options.length > MAX_OPTIONS) {
    throw invalidPoll(`A poll needs from 2 to ${MAX_OPTIONS} options, each with some text.`);
  }
  const names = options.map((name) => name.trim());
  if (new Set(names).size < names.length) throw invalidPoll("A vote names its option, so no two may be the same.");
  const end = endTime === undefined ? undefined : new Date(endTime);
  if (end !== undefined && !(end.getTime() > now)) throw invalidPoll("A poll's endTime must be a date in the future.");
  return { [multiple ? "anyOf" : "oneOf"]: names.map((name) => pollOption(name, 0)), endTime: end, votersCount: 0 };
}
