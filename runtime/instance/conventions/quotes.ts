// Quotes with consent (FEP-044f), as the quoted author's server: answering requests, and taking an approval back.
import { QuoteAuthorization, QuoteRequest } from "../../../generated/quotes/index.js";
import { Accept, ASObject, Delete, first, idOf, idsOf, PUBLIC, Reject, type Resource } from "../../index.js";
import { defineEffect, type Effect, type EffectContext, type EffectReader, Refusal } from "../../pub/index.js";
import { isPublic, isSameOrigin, isStorableId } from "../addressing.js";
import { isPost, type Post } from "../posts.js";
import type { Context } from "../server.js";

/** The approved quotes of a local post. An entry's `activity` is the `QuoteAuthorization`. */
export const APPROVED_QUOTES = "instance:approvedQuotes";

/** A request to quote a local post. */
interface Asked {
  readonly request: QuoteRequest;
  readonly asker: string;
  /** The id of the post that quotes. */
  readonly quoting: string;
  readonly quoted: Post;
  readonly owner: string;
}

/** The post that a post quotes, under any of the names that servers use. */
export function quotedIdOf(post: ASObject): string | undefined {
  return idOf(post.quote ?? post._misskey_quote ?? post.quoteUri ?? post.quoteUrl);
}

/** Reads a request, unless it is for another server's post. One that asks for somebody else's quote is refused. */
async function readRequest(reader: EffectReader, request: QuoteRequest, asker: string): Promise<Asked | undefined> {
  const [quoted, ownership] = [await reader.get(idOf(request.object)), await reader.ownership(idOf(request.object))];
  if (!isPost(quoted) || !ownership?.local) return undefined;
  const quoting = idOf(request.instrument);
  const post = (await reader.get(quoting)) ?? first(request.instrument);
  const isAskers = !ASObject.is(post) || post.attributedTo === undefined || idsOf(post.attributedTo).includes(asker);
  const isQuote = !ASObject.is(post) || (quotedIdOf(post) ?? quoted.id) === quoted.id;
  if (!isStorableId(quoting) || !isSameOrigin(quoting, asker) || !isAskers || !isQuote) {
    throw new Refusal(400, "invalid-quote", `The "instrument" must be a post by ${asker} that quotes ${quoted.id}.`);
  }
  return { request, asker, quoting, quoted, owner: ownership.owner };
}

/** What the quoted post's policy says. One that has none was not made by `post`, and is the application's to answer. */
async function decide(reader: EffectReader, { asker, quoted, owner }: Asked): Promise<"accept" | "reject" | "later"> {
  const policy = quoted.interactionPolicy;
  const rule = typeof policy === "object" ? policy.canQuote : undefined;
  if (typeof rule !== "object") return "later";
  if (asker === owner) return "accept";
  if (!isPublic(quoted) || !(await reader.mayRead(quoted.id, asker))) return "reject";
  const isFollower = await reader.has(owner, "followers", asker);
  const names = [PUBLIC, asker, ...(isFollower ? idsOf((await reader.account(owner))?.followers) : [])];
  if (idsOf(rule.automaticApproval).some((id) => names.includes(id))) return "accept";
  return idsOf(rule.manualApproval).some((id) => names.includes(id)) ? "later" : "reject";
}

/** An answer names the request's parts by id alone, so that it keeps no copy of the quoting post. */
function summaryOf({ request, asker, quoting, quoted }: Asked): QuoteRequest {
  return QuoteRequest.create({ id: request.id, actor: asker, object: quoted.id, instrument: quoting });
}

/** Approves a quote. An approval that has been given is given again, and one that was taken back stays so. */
async function approve(context: Context, asked: Asked): Promise<void> {
  const { asker, quoting, quoted, owner } = asked;
  const parties = { attributedTo: owner, interactingObject: quoting, interactionTarget: quoted.id };
  const earlier = (await context.entry(quoted, APPROVED_QUOTES, quoting))?.activity;
  if (earlier !== undefined && !QuoteAuthorization.is(await context.get(earlier))) return decline(context, asked);
  const result =
    earlier ?? (await context.store(owner, QuoteAuthorization.create({ ...parties, to: PUBLIC, cc: asker })));
  await context.add(quoted, APPROVED_QUOTES, quoting, { public: false, activity: result });
  await context.send(owner, Accept.create({ object: summaryOf(asked), result, to: asker }));
}

async function decline(context: Context, asked: Asked): Promise<void> {
  await context.send(asked.owner, Reject.create({ object: summaryOf(asked), to: asked.asker }));
}

/** Answers a stored request that waits for the application. */
export async function answerQuote(
  context: Context,
  given: string | Resource,
  answer: "accept" | "reject",
): Promise<void> {
  const [request, ownership] = [await context.get(idOf(given)), await context.ownership(idOf(given))];
  const asked = QuoteRequest.is(request) && ownership && (await readRequest(context, request, ownership.owner));
  if (!asked) throw new Refusal(404, "unknown-object", `${idOf(given)} is no request to quote a post of this server.`);
  await (answer === "accept" ? approve : decline)(context, asked);
}

/** Takes back the approval of a quote, by deleting its `QuoteAuthorization`. */
export async function revokeQuote(
  context: Context,
  quoted: string | Resource,
  quoting: string | Resource,
): Promise<void> {
  const id = (await context.entry(idOf(quoted), APPROVED_QUOTES, idOf(quoting)))?.activity;
  const approval = await context.get(id);
  const owner = QuoteAuthorization.is(approval) ? await context.account(idOf(approval.attributedTo)) : undefined;
  if (owner === undefined)
    throw new Refusal(404, "unknown-object", `${idOf(quoting)} is no approved quote of ${idOf(quoted)}.`);
  await context.send(owner, Delete.create({ object: id, cc: owner.followers }));
}

/** Answers each request by the policy of the quoted post, as long as `isOn` says so. */
export function quoteRequestEffect(isOn: () => boolean): Effect {
  return defineEffect(QuoteRequest, {
    async apply(request, context: EffectContext<unknown>) {
      const asked = isOn() ? await readRequest(context, request, context.author) : undefined;
      const decision = asked && (await decide(context, asked));
      if (asked && decision !== "later") await (decision === "accept" ? approve : decline)(context, asked);
    },
  });
}
