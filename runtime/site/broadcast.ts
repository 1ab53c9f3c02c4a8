import { FedloomError } from "../model/errors.js";
import type { SideEffectActor } from "../pub/api.js";
import { systemClock } from "../pub/clock.js";
import { delay } from "../pub/delivery/alarm.js";
import type { DeliveryRecord } from "../pub/delivery/store.js";
import { type Announcement, planBroadcast } from "./announcements.js";
import { Layout } from "./layout.js";
import { locateDatabase, type SiteOptions, withServer } from "./server.js";
import { StateFolder } from "./state.js";

/** How many requests to inboxes have succeeded in this run, are still to succeed, and were given up. */
export interface BroadcastProgress {
  readonly delivered: number;
  readonly pending: number;
  readonly failed: number;
}

/** What `broadcastSite` takes. */
export interface BroadcastOptions extends SiteOptions {
  /** Finds what would be sent, and changes nothing. */
  readonly dryRun?: boolean | undefined;
  /** Announces this many of the newest posts even if they belong to the archive. */
  readonly backfill?: number | undefined;
  readonly onProgress?: ((progress: BroadcastProgress) => void) | undefined;
}

/** What a broadcast did. */
export interface BroadcastResult extends BroadcastProgress {
  /** What was queued by this run, oldest first. */
  readonly announcements: readonly Announcement[];
  /** `undefined` for a site without an inbox, which nobody can follow. */
  readonly followers: number | undefined;
  /** The deliveries that have not succeeded, up to a thousand for each activity. */
  readonly failures: readonly DeliveryRecord[];
}

const NOTHING = { delivered: 0, pending: 0, failed: 0, failures: [] } as const;
/** How long an unfinished activity is taken up again by later runs: as long as the queue itself tries. */
const GIVE_UP_MS = 48 * 3_600_000;
/** How long to wait for deliveries that another worker holds, or whose lease an interrupted run has left. */
const WAIT_FOR_OTHERS_MS = 30_000;
const POLL_MS = 250;

interface DeliveryCounts extends BroadcastProgress {
  /** How much is being attempted, or could be. */
  readonly busy: number;
}

async function countDeliveries(
  { database }: SideEffectActor,
  activities: readonly string[],
  now: number,
): Promise<DeliveryCounts> {
  const sum = { delivered: 0, pending: 0, failed: 0, busy: 0 };
  for (const activity of activities) {
    const { delivered, pending, failed, ready, fanningOut } = await database.deliveries.summary(now, { activity });
    sum.delivered += delivered;
    sum.pending += pending;
    sum.failed += failed;
    sum.busy += ready + fanningOut;
  }
  return sum;
}

/** Gives every delivery one try. Later tries are left to `fedloom serve`, or to the next run. */
async function deliver(
  server: SideEffectActor,
  activities: readonly string[],
  report: (countDeliveries: DeliveryCounts) => void,
  now: () => number,
): Promise<DeliveryCounts> {
  const measure = async (): Promise<DeliveryCounts> => {
    const current = await countDeliveries(server, activities, now());
    report(current);
    return current;
  };
  let deadline: number | undefined;
  for (;;) {
    const drained = server.worker.drain().then(() => true);
    while (!(await Promise.race([drained, delay(POLL_MS)]))) await measure();
    const current = await measure();
    deadline ??= performance.now() + WAIT_FOR_OTHERS_MS;
    if (current.busy === 0 || performance.now() > deadline) return current;
    await delay(POLL_MS);
  }
}

/** Sends each new, edited or removed post to the site's followers once, and takes up what an earlier run left. */
export async function broadcastSite(options: BroadcastOptions): Promise<BroadcastResult> {
  const { dryRun, backfill = 0, onProgress, clock = systemClock } = options;
  const folder = await StateFolder.of(options);
  const state = await folder.require();
  if (state.inbox === undefined) return { ...NOTHING, announcements: [], followers: undefined };
  const database = await locateDatabase(options, folder, state.database);

  return withServer(database, state, options, async (server) => {
    const actor = new Layout(state.origin).of("actor");
    if ((await server.accounts.get(actor)) === undefined) {
      throw new FedloomError(
        "site-not-built",
        "The inbox's database does not have this site. Build it with the same --db.",
      );
    }
    const { deliveries } = server.database;
    const { announcements, posts } = await planBroadcast(server.database, state, backfill);
    const followers = await server.count(actor, "followers");
    const unfinished = Object.entries(state.sending ?? {}).filter(([, since]) => clock.now() - since < GIVE_UP_MS);
    const sending = new Map([
      ...announcements.map(({ activity }) => [activity.id, clock.now()] as const),
      ...unfinished,
    ]);
    const ids = [...sending.keys()];
    const before = await countDeliveries(server, ids, clock.now());
    if (dryRun) return { ...NOTHING, pending: before.pending, announcements, followers };

    // Saved before anything is queued, so that an interruption at any later point leaves enough to go on from.
    await folder.write({ ...state, posts, sending: Object.fromEntries(sending) });
    for (const [activity] of unfinished) await deliveries.retry(clock.now(), { activity });
    for (const { activity } of announcements) await server.send(actor, activity);
    const progressOf = ({ delivered, pending, failed }: DeliveryCounts): BroadcastProgress => ({
      delivered: Math.max(0, delivered - before.delivered),
      pending,
      failed,
    });
    const after = await deliver(
      server,
      ids,
      (current) => onProgress?.(progressOf(current)),
      () => clock.now(),
    );

    const failures: DeliveryRecord[] = [];
    for (const activity of ids) {
      failures.push(...(await deliveries.list(1000, { activity })));
      const { pending, busy } = await countDeliveries(server, [activity], clock.now());
      if (pending + busy === 0) sending.delete(activity);
    }
    // A build may have run meanwhile.
    await folder.write({ ...(await folder.require()), sending: Object.fromEntries(sending) });
    return { ...progressOf(after), announcements, followers, failures };
  });
}
