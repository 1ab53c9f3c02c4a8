import { FetchError } from "../../client/errors.js";
import type { Posted } from "../http/delegate.js";
import { pacer } from "../pace.js";
import { Refusal } from "../refusal.js";
import { refusalOfFetch } from "../remote/fetch.js";
import type { Server } from "../server.js";
import { trace } from "../trace.js";
import { findAccounts } from "./addressed.js";
import { announcedArrivals, inspectShared } from "./announced.js";
import { type Arrival, Dropped, logDrop } from "./arrival.js";
import { authenticate, checkRequest } from "./authenticate.js";
import { checkBlocks } from "./blocks.js";
import { commitOnce, prepareWork } from "./commit.js";
import { findForwarding } from "./forward.js";
import { synchronizeFollows } from "./synchronization.js";
import { askApplication, checkRemoteActor, loadProfile, verifyObjects } from "./verify.js";

/**
 * The inbox, step by step, with the sections of ActivityPub that call for each. A step turns an activity down by
 * throwing a `Refusal`, which the sender is told of, or `Dropped`, which is only logged.
 *
 * `source` is a request, or an activity that needs none: one that a group passed on, or that an account sent.
 */
export async function receive(server: Server, source: Posted<unknown> | Arrival): Promise<void> {
  try {
    // 7: the request must bring a well-formed activity to an inbox. B.1: its actor must be behind it.
    let arrival = "through" in source ? source : await authenticate(server, await checkRequest(server, source));

    // What an account sends has been checked by its outbox, and has had its side effects there.
    if (!arrival.author.local) {
      const { activity, author, evidence } = arrival;
      trace(server, "activity-authenticated", activity.id, { actor: author.id, evidence });
      await checkRemoteActor(server, arrival); // B.6: nobody speaks for an account, or comes past `isBlocked`.
      arrival = await loadProfile(server, arrival);
      arrival = await verifyObjects(server, arrival); // 3: believe only what an origin says of its own objects.
      arrival = await askApplication(server, arrival);
      await synchronizeFollows(server, arrival); // FEP-8fcf: the author's server says who follows it here.
      arrival = await findAccounts(server, arrival); // 7.1.3: a shared inbox finds the recipients itself.
      arrival = await inspectShared(server, arrival); // 7.11, and FEP-1b12: a group passes on its members' activities.
      await receiveEach(server, await announcedArrivals(server, arrival));
    }

    const blocks = await checkBlocks(server, arrival); // 6.9: a blocked actor does not reach the one who blocks it.
    const forwarding = await findForwarding(server, arrival, blocks.blockers); // 7.1.2
    const work = await prepareWork(server, arrival, blocks, forwarding); // The last step that may use the network.
    await commitOnce(server, arrival, work); // 5.2: no duplicates. 7.2 to 7.12: the side effects.
  } catch (error) {
    const activity = "through" in source ? source.activity : source.value;
    const isAnnounced = "through" in source && source.through === "announce";
    if (error instanceof Dropped) logDrop(server, activity, error);
    else if (error instanceof FetchError) throw refusalOfFetch(error);
    else if (isAnnounced && isFinalRefusal(error)) logDrop(server, activity, new Dropped("refused", error.message));
    else throw error;
  }
}

async function receiveEach(server: Server, arrivals: readonly Arrival[]): Promise<void> {
  const pause = pacer();
  for (const arrival of arrivals) {
    await receive(server, arrival);
    await pause();
  }
}

/** A group has done nothing wrong if what it passes on is refused. It is only told when another try may succeed. */
function isFinalRefusal(error: unknown): error is Refusal {
  return error instanceof Refusal && error.status !== 503;
}
