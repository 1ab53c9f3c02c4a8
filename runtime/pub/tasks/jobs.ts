import type { Activity } from "../../../generated/activitystreams/index.js";
import { FetchError } from "../../client/errors.js";
import type { Account } from "../accounts/account.js";
import type { CallbackContext } from "../api.js";
import { withTransactionContext } from "../effects/context/transaction.js";
import { eraseCopies } from "../effects/state/copies.js";
import { eraseActor, retireAccount } from "../effects/state/erasure.js";
import { restore } from "../effects/state/revival.js";
import { refetchAnnounced } from "../inbox/announced.js";
import { localArrival } from "../inbox/local.js";
import { receive } from "../inbox/steps.js";
import { type PreparedSend, prepareSend } from "../outbox/prepare.js";
import { replyTo } from "../outbox/reply.js";
import { locksOf, publish, send } from "../outbox/send.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { commit } from "../store/commit.js";
import { AS_STORED } from "../store/documents.js";
import { trace } from "../trace.js";
import type { AnyValue } from "../values/fields.js";
import type { AnnouncedJob, CallbackJob, NamedJob, ScheduledJob, SendJob } from "./runner.js";

/** With the back-off of tasks, these take some ten hours. */
const FETCH_RETRIES = 20;

/** Calls an application's callback, and then commits what it sent together with the end of its task. */
async function runCallback(server: Server, job: CallbackJob, { task, parsed }: ScheduledJob): Promise<boolean> {
  const activity = parsed ?? (await server.registry.parseAsync(job.activity, AS_STORED));
  const route = await server.callbacks[job.kind].routeOf(activity);
  if (route === undefined) return false;

  const staged: Promise<PreparedSend>[] = [];
  let hasReturned = false;
  const stage = async (outbox: Account | string, make: (sender: Account) => AnyValue): Promise<Activity> => {
    const sender = server.accounts.require(outbox);
    const draft = async (): Promise<AnyValue> => make(server.accounts.describe(await sender));
    if (hasReturned) return (await send(server, await sender, await draft())) as Activity;
    const preparing = draft().then(async (value) => prepareSend(server, await sender, value));
    staged.push(preparing);
    return (await preparing).activity as Activity;
  };
  const records = await Promise.all(job.accounts.map((id) => server.accounts.require(id)));
  const context: CallbackContext<unknown> = {
    data: server.data,
    accounts: records.map((record) => server.accounts.describe(record)),
    failures: task.failures,
    send: (outbox, value) => stage(outbox, () => value),
    reply: (account, parent, note) => stage(account, (sender) => replyTo(parent, sender, note)),
  };
  trace(server, "callback-started", activity.id, { box: job.kind, type: route.type?.name, replaces: route.replaces });
  await route.callback(activity as never, context);
  hasReturned = true;

  // A send that was refused has thrown in the callback, which has dealt with that.
  const sends = (await Promise.allSettled(staged)).flatMap((result) =>
    result.status === "fulfilled" ? [result.value] : [],
  );
  if (sends.length === 0) return server.tasks.finish(server, task).then(() => true);
  await commit(server, sends.flatMap(locksOf), async (change) => {
    if (await change.tx.finishTask(task.id)) for (const prepared of sends) await publish(server, change, prepared);
  });
  return true;
}

/** Receives an announced activity whose origin was down, and says whether the origin answered this time. */
async function receiveAnnounced(server: Server, job: AnnouncedJob, isLastTry: boolean): Promise<boolean> {
  try {
    for (const arrival of await refetchAnnounced(server, job, isLastTry)) await receive(server, arrival);
    return true;
  } catch (error) {
    if (error instanceof FetchError || (error instanceof Refusal && error.status === 503)) return false;
    throw error;
  }
}

/** Sends what an effect left for later. A refusal that would only be repeated is reported, and ends the job. */
async function sendLater(server: Server, { account, activity }: SendJob): Promise<void> {
  try {
    await send(server, await server.accounts.require(account), await server.registry.parseAsync(activity, AS_STORED));
  } catch (error) {
    if (!(error instanceof Refusal) || error.status >= 500) throw error;
    (server.options.onError ?? console.error)(error);
  }
}

/** Runs an application's job and ends its task, in one transaction. A process that lacks the job leaves it to another. */
async function runNamed(server: Server, { name, payload }: NamedJob, { task }: ScheduledJob): Promise<boolean> {
  const run = server.effects.job(name);
  if (run === undefined) return false;
  await commit(server, [], async (change) => {
    if (!(await change.tx.finishTask(task.id))) return;
    await withTransactionContext(server, change, undefined, (context) => run(payload as never, context));
  });
  return true;
}

/** Does a job. Only an application's code needs to end its task atomically: the others have their effect once, however often run. */
export async function perform(server: Server, scheduled: ScheduledJob): Promise<boolean> {
  const { job, task } = scheduled;
  const isLastTry = task.failures >= FETCH_RETRIES;
  switch (job.kind) {
    case "local":
      await receive(server, await localArrival(server, job));
      break;
    case "announced":
      if (!(await receiveAnnounced(server, job, isLastTry)) && !isLastTry) return false;
      break;
    case "restore":
      if (!(await restore(server, job, isLastTry))) return false;
      break;
    case "send":
      await sendLater(server, job);
      break;
    case "erase-actor":
      return eraseActor(server, job, scheduled).then(() => true);
    case "erase-copies":
      return eraseCopies(server, job, scheduled).then(() => true);
    case "retire-account":
      return retireAccount(server, job, scheduled);
    case "named":
      return runNamed(server, job, scheduled);
    default:
      return runCallback(server, job, scheduled);
  }
  await server.tasks.finish(server, task);
  return true;
}
