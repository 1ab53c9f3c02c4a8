// The polls that `post` makes: counting their votes, telling the totals, and closing them (FEP-9967).
import { type ASObject, idOf, Note, Question } from "../../index.js";
import { defineEffect, type Effect, type ObjectChange, Refusal } from "../../pub/index.js";
import { checksum } from "../checksum.js";
import { pollOption } from "../posting/poll.js";
import { isVote, type Stored } from "../posts.js";
import { type Context, isActive } from "../server.js";

/** A poll's flags. `counted` sets it apart from a `Question` that the application counts itself. */
const FLAGS = "instance:poll";
const [COUNTED, UNTOLD] = ["counted", "untold"];
const TELL_JOB = "instance:tellTotals";
const CLOSE_JOB = "instance:closePoll";

/** Up to this many readers hear of new totals at once. More hear after a pause, in which votes gather. */
const SMALL_AUDIENCE = 200;
const PAUSE_MS = 180_000;

export function optionsOf({ oneOf, anyOf }: Question): ASObject[] {
  return (anyOf ?? oneOf ?? []).filter((option) => typeof option !== "string") as ASObject[];
}

/** Whether a poll has ended. Some servers give `closed` in advance, in place of `endTime`. */
export function isClosed({ closed = [], endTime }: Question, now: number): boolean {
  const hasPassed = (end: unknown): boolean => (typeof end === "string" ? Date.parse(end) <= now : end === true);
  return [...closed, endTime].some(hasPassed);
}

export function pollClosed(poll: string): Refusal {
  return new Refusal(409, "poll-closed", `The poll ${poll} is closed.`);
}

/** Who has voted in a poll, or for one of its options. A poll whose options are edited has new ones, and so no votes. */
export function votersOf(poll: Question, option?: number): string {
  const version = checksum(JSON.stringify([poll.anyOf !== undefined, optionsOf(poll).map(({ name }) => name)]));
  return `instance:voters:${version}${option === undefined ? "" : `:${option}`}`;
}

function totalsOf(poll: Question): number[] {
  return optionsOf(poll).map(({ replies }) => (typeof replies === "object" ? (replies.totalItems ?? 0) : 0));
}

/** Writes into a poll the counted totals of one option, or else of all. It sends nothing. */
async function writeTotals(context: Context, id: string, only?: number): Promise<void> {
  async function withTotals(poll: Question): Promise<Question> {
    const options = optionsOf(poll);
    for (const [index, { name }] of options.entries()) {
      if (index === (only ?? index)) options[index] = pollOption(name, await context.count(id, votersOf(poll, index)));
    }
    return { ...poll, [poll.anyOf ? "anyOf" : "oneOf"]: options, votersCount: await context.count(id, votersOf(poll)) };
  }
  await context.edit(id, withTotals, { tell: false });
}

async function tellSoon(context: Context, poll: Stored<Question>): Promise<void> {
  if (!(await context.add(poll, FLAGS, UNTOLD, { public: false }))) return;
  const audience = (await context.count(idOf(poll.attributedTo), "followers")) + (poll.votersCount ?? 0);
  await context.schedule(TELL_JOB, poll.id, { at: context.now + (audience > SMALL_AUDIENCE ? PAUSE_MS : 0) });
}

/** Counts a vote, local or remote. One that is repeated, or not the voter's to give, is passed over as FEP-9967 asks. */
async function countVote({ before, after: vote, owner: voter }: ObjectChange<Note>, context: Context): Promise<void> {
  if (before !== undefined || !isVote(vote)) return;
  const id = idOf(vote.inReplyTo);
  const poll = (await context.has(id, FLAGS, COUNTED)) ? await context.get(id) : undefined;
  if (id === undefined || !Question.is(poll) || !(await context.mayRead(id, voter))) return;
  if (isClosed(poll, context.now)) throw pollClosed(id);
  const option = optionsOf(poll).findIndex(({ name }) => name === vote.name);
  if (option < 0) return;
  const isFirstVote = await context.add(id, votersOf(poll), voter, { public: false });
  if (!isFirstVote && poll.anyOf === undefined) return;
  if (!(await context.add(id, votersOf(poll, option), voter, { public: false }))) return;
  await writeTotals(context, id, option);
  await tellSoon(context, { ...poll, id });
}

async function scheduleClosing(context: Context, { id, endTime }: Stored<Question>): Promise<void> {
  const at = Date.parse(endTime ?? "");
  await (Number.isNaN(at) ? context.unschedule(CLOSE_JOB, id) : context.schedule(CLOSE_JOB, id, { at, key: id }));
}

/** Keeps a counted poll right when the application edits it: its totals stay the counted ones, and it closes on time. */
async function followEdit({ id, local, before, after }: ObjectChange<Question>, context: Context): Promise<void> {
  if (!local || before === undefined || after === undefined) return;
  const hasNewEnd = before.endTime !== after.endTime;
  const hasNewOptions = votersOf(before) !== votersOf(after);
  const hasLostVotes = totalsOf(before).some((total, index) => total > (totalsOf(after)[index] ?? 0));
  if (!(hasNewEnd || hasNewOptions || hasLostVotes) || !(await context.has(id, FLAGS, COUNTED))) return;
  if (hasNewEnd) await scheduleClosing(context, { ...after, id });
  if (!hasNewOptions && !hasLostVotes) return;
  await writeTotals(context, id);
  await tellSoon(context, { ...after, id });
}

/** Makes the server count the votes of a poll that has just been posted. */
export async function openPoll(context: Context, poll: Stored<Question>): Promise<void> {
  await context.add(poll, FLAGS, COUNTED, { public: false });
  if (poll.endTime !== undefined) await scheduleClosing(context, poll);
}

/** Ends a poll, and sends its final totals. One that has been closed stays as it is. */
export async function closePoll(context: Context, id: string): Promise<Question> {
  if (!Question.is(await context.get(id))) throw new Refusal(404, "unknown-object", `There is no poll ${id}.`);
  await context.remove(id, FLAGS, UNTOLD);
  return context.edit<Question>(id, (poll) => {
    if (poll.closed !== undefined) return undefined;
    const end =
      poll.endTime !== undefined && isClosed(poll, context.now) ? poll.endTime : new Date(context.now).toISOString();
    return { ...poll, endTime: end, closed: [end] };
  });
}

/** A poll, or its author, may have been deleted while a job waited. */
async function isStillThere(context: Context, id: string): Promise<boolean> {
  return Question.is(await context.get(id)) && (await isActive(context, (await context.ownership(id))?.owner));
}

export const pollEffects: readonly Effect[] = [
  defineEffect(Note, { watch: countVote }),
  defineEffect(Question, {
    watch: followEdit,
    jobs: {
      async [TELL_JOB](id: string, context: Context) {
        const isUntold = await context.remove(id, FLAGS, UNTOLD);
        if (isUntold && (await isStillThere(context, id))) await context.edit(id, (poll) => ({ ...poll }));
      },
      async [CLOSE_JOB](id: string, context: Context) {
        if (await isStillThere(context, id)) await closePoll(context, id);
      },
    },
  }),
];
