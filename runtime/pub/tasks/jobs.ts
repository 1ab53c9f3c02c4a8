import type { Activity } from "../../../generated/activitystreams/index.js";
import type { Account } from "../accounts/account.js";
import type { CallbackContext } from "../api.js";
import type { Task } from "../database.js";
import { receiveAnnounced } from "../inbox/accept.js";
import { receiveLocal } from "../inbox/local.js";
import { type Prepared, prepare } from "../outbox/prepare.js";
import { replyTo } from "../outbox/reply.js";
import { publish, send } from "../outbox/send.js";
import type { Server } from "../server.js";
import { commit } from "../store/commit.js";
import type { Node } from "../values/fields.js";
import type { CallbackJob, Job } from "./runner.js";

/** With the back-off of tasks, these take some ten hours. */
const FETCH_RETRIES = 20;

async function runCallback(server: Server, job: CallbackJob, task: Task): Promise<boolean> {
  const activity = server.registry.parse(job.activity);
  const route = await server.callbacks[job.kind].routeOf(activity);
  if (route === undefined) return false;

  const staged: Promise<Prepared>[] = [];
  let hasReturned = false;
  const stage = async (outbox: Account | string, make: (sender: Account) => Node): Promise<Activity> => {
    const sender = server.accounts.require(outbox);
    const draft = async (): Promise<Node> => make(server.accounts.describe(await sender));
    if (hasReturned) return (await send(server, await sender, await draft())) as Activity;
    const preparing = draft().then(async (value) => prepare(server, await sender, value));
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
  await route.callback(activity as never, context);
  hasReturned = true;

  // A send that was refused has thrown in the callback, which has dealt with that.
  const sends = (await Promise.allSettled(staged)).flatMap((result) =>
    result.status === "fulfilled" ? [result.value] : [],
  );
  const senders = sends.map(({ author }) => author.id);
  await commit(server, senders, async (unit) => {
    if (await unit.tx.finishTask(task.id)) for (const prepared of sends) await publish(server, unit, prepared);
  });
  return true;
}

export async function perform(server: Server, job: Job, task: Task): Promise<boolean> {
  // An arrival has its effect once, however often it is run.
  if (job.kind === "local") await receiveLocal(server, job);
  else if (job.kind !== "announced") return runCallback(server, job, task);
  else if (!(await receiveAnnounced(server, job)) && task.failures < FETCH_RETRIES) return false;
  await server.database.transaction((tx) => tx.finishTask(task.id));
  return true;
}
