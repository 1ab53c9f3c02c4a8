import { Accept, type Activity, first, idOf, Offer, PUBLIC, Reject } from "fedloom";
import { type ActorOptions, defineEffect, type Effect, type EffectContext, type SideEffectActor } from "fedloom/pub";
import { Resolve, Ticket, TicketTracker } from "fedloom/vocab/forgefed";
import { Estimate, estimatedHours, reporter, Spend, spentHours, timesheet } from "./generated/index.js";

/** With this export, `fedloom serve --app` reads and writes the planning terms as typed values. */
export { vocabulary } from "./generated/index.js";

const TRACKER = "tickets";

/** The new state of a ticket, or the reason to leave it as it is. */
type Rule = (ticket: Ticket) => Ticket | string;

/** Applies a rule to the open ticket that a request names, answers the request, and says whether it was granted. */
async function answer(request: Activity, context: EffectContext, rule: Rule): Promise<boolean> {
  const { accounts, account, ownership, edit, send } = context;
  const tracker = await account(TRACKER);
  if (tracker === undefined || !accounts.includes(tracker.id)) return false;
  const id = idOf(request.object);
  let refusal: string | undefined = "There is no such open ticket here.";
  const change = (ticket: Ticket): Ticket | undefined => {
    if (ticket.isResolved) return undefined;
    const outcome = rule(ticket);
    refusal = typeof outcome === "string" ? outcome : undefined;
    return typeof outcome === "string" ? undefined : outcome;
  };
  if ((await ownership(id))?.owner === tracker.id && Ticket.is(await context.get(id))) await edit(id, change);
  await send(tracker, (refusal === undefined ? Accept : Reject).create({ object: request, summary: refusal }));
  return refusal === undefined;
}

/** The tracker publishes a ticket of its own, so that it alone can change it. */
const opening: Effect = defineEffect(Offer, {
  async apply(offer, { author, account, send }) {
    const tracker = await account(TRACKER);
    if (tracker === undefined || idOf(offer.target) !== tracker.id) return;
    const offered = first(offer.object);
    if (!Ticket.is(offered) || offered.summary === undefined) {
      return send(tracker, Reject.create({ object: offer, summary: "Offer a Ticket with a summary." }));
    }
    const { summary, content } = offered;
    const id = `${tracker.id}/objects/${crypto.randomUUID()}`;
    const audience = { to: PUBLIC, cc: [tracker.followers, author] };
    const ticket = Ticket.create({ id, summary, content, context: tracker.id, isResolved: false, ...audience });
    // Naming the collection in the ticket is what has it served.
    await send(tracker, timesheet.set(reporter.set(ticket, author), `${id}/timesheet`));
    return send(tracker, Accept.create({ object: offer, result: id }));
  },
});

const estimating: Effect = defineEffect(Estimate, {
  apply(estimate, context) {
    const { hours = 0 } = estimate;
    const rule: Rule = (ticket) =>
      hours > 0 ? estimatedHours.set(ticket, hours) : "An estimate needs its hours, above zero.";
    return answer(estimate, context, rule);
  },
});

function addHours(ticket: Ticket, hours: number): Ticket {
  return spentHours.set(ticket, (spentHours.get(ticket) ?? 0) + hours);
}

const spending: Effect = defineEffect(Spend, {
  async apply(spend, context) {
    const { hours = 0 } = spend;
    const rule: Rule = (ticket) => (hours > 0 ? addHours(ticket, hours) : "Say how many hours, above zero.");
    if (await answer(spend, context, rule)) await context.add(idOf(spend.object), "timesheet", spend.id);
  },
  async undo({ id, object, hours = 0 }, { has, remove, edit }) {
    if (!(await has(idOf(object), "timesheet", id))) return;
    await remove(idOf(object), "timesheet", id);
    await edit<Ticket>(idOf(object), (ticket) => addHours(ticket, -hours));
  },
});

const resolving: Effect = defineEffect(Resolve, {
  apply(resolve, context) {
    const resolution = { isResolved: true, resolvedBy: context.author, resolved: new Date(context.now).toISOString() };
    const rule: Rule = (ticket) =>
      idOf(reporter.get(ticket)) === context.author
        ? { ...ticket, ...resolution }
        : "Only its reporter resolves a ticket.";
    return answer(resolve, context, rule);
  },
});

export const options: Partial<ActorOptions> = { effects: [opening, estimating, spending, resolving] };

export default async function ticketTracker(server: SideEffectActor): Promise<void> {
  await server.accounts.ensure({ name: TRACKER, profile: TicketTracker.create({ name: "Tickets" }) });
}
