import { Accept, type Activity, first, idOf, idsOf, Offer, PUBLIC, Reject, Update } from "fedloom";
import type { Account, Callback, CallbackContext, SideEffectActor } from "fedloom/pub";
import { Resolve, Ticket, TicketTracker } from "fedloom/vocab/forgefed";
import { Estimate, estimatedHours, reporter } from "./generated/index.js";

/** With this export, `fedloom serve --app` reads and writes the planning terms as typed values. */
export { vocabulary } from "./generated/index.js";

/** The new state of a ticket, or the reason to leave it as it is. */
type Outcome = Ticket | string;

function estimate(ticket: Ticket, { hours }: Estimate): Outcome {
  return hours !== undefined && hours > 0
    ? estimatedHours.set(ticket, hours)
    : "An estimate needs its hours, above zero.";
}

function resolve(ticket: Ticket, { actor }: Resolve): Outcome {
  const resolvedBy = idOf(actor);
  if (resolvedBy === undefined || resolvedBy !== idOf(reporter.get(ticket)))
    return "Only its reporter resolves a ticket.";
  return { ...ticket, isResolved: true, resolvedBy, resolved: new Date().toISOString() };
}

/** The tracker publishes a ticket of its own, so that it alone can change it. */
async function open(tracker: Account, offer: Offer, { send }: CallbackContext): Promise<unknown> {
  const offered = first(offer.object);
  if (!Ticket.is(offered) || offered.summary === undefined) {
    return send(tracker, Reject.create({ object: offer, summary: "Offer a Ticket with a summary." }));
  }
  const { summary, content } = offered;
  const audience = { to: PUBLIC, cc: [tracker.followers, ...idsOf(offer.actor)] };
  const ticket = Ticket.create({ summary, content, context: tracker.id, isResolved: false, ...audience });
  const created = await send(tracker, reporter.set(ticket, idOf(offer.actor)));
  return send(tracker, Accept.create({ object: offer, result: idOf(created.object) }));
}

export default async function ticketTracker(actor: SideEffectActor): Promise<void> {
  const tracker = await actor.accounts.ensure({ name: "tickets", profile: TicketTracker.create({ name: "Tickets" }) });

  let turn: Promise<unknown> = Promise.resolve();

  /** Applies a rule to an open ticket, or gives the reason why not. Changes take turns, so that none undoes another. */
  function edit(id: string, rule: (ticket: Ticket) => Outcome): Promise<string | undefined> {
    const edited = turn.then(async () => {
      const ticket = await actor.get(id);
      const isOpenHere = Ticket.is(ticket) && idOf(ticket.attributedTo) === tracker.id && !ticket.isResolved;
      const outcome = isOpenHere ? rule(ticket) : "There is no such open ticket here.";
      if (typeof outcome === "string") return outcome;
      await actor.send(tracker, Update.create({ object: { ...outcome, updated: new Date().toISOString() } }));
      return undefined;
    });
    turn = edited.catch(() => {});
    return edited;
  }

  /** A callback that applies a rule to the ticket that an activity names, and answers the activity. */
  function change<Request extends Activity>(
    rule: (ticket: Ticket, request: Request) => Outcome,
  ): Callback<Request, undefined> {
    return async (request, { accounts, send }) => {
      if (!accounts.some(({ id }) => id === tracker.id)) return;
      const summary = await edit(idOf(request.object) ?? "", (ticket) => rule(ticket, request));
      await send(tracker, (summary === undefined ? Accept : Reject).create({ object: request, summary }));
    };
  }

  actor.inbox
    .on(Offer, (offer, context) => idOf(offer.target) === tracker.id && open(tracker, offer, context))
    .on(Estimate, change(estimate))
    .on(Resolve, change(resolve));
}
