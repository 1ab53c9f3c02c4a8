import { idOf } from "../../model/items.js";
import type { JsonObject } from "../../model/value.js";
import type { Circumstances } from "../effects/rules.js";
import type { Posted } from "../http/delegate.js";
import type { Budget } from "../remote/fetch.js";
import type { Caller } from "../remote/identify.js";
import type { Server } from "../server.js";
import { typeNameOf } from "../values/checks.js";
import type { AnyValue, Identified } from "../values/fields.js";
import type { SharedItem } from "./announced.js";
import { idFor } from "./ids.js";

/** An activity that is known to be its actor's. */
export interface Authenticated {
  readonly activity: AnyValue;
  /** The JSON that it was parsed from. */
  readonly json: JsonObject;
  readonly actor: Caller;
  /** How that is known: the actor signed the request or the activity, its origin serves it, or a group there sent it. */
  readonly evidence: "signature" | "proof" | "origin" | "group";
}

/** An activity on its way into local inboxes. Each step of the inbox gives it back, with what that step has learnt. */
export interface Arrival extends Circumstances {
  /** What callbacks see and the store keeps. Once verified, it embeds nothing that its actor cannot speak for. */
  readonly activity: Identified;
  /** The activity with all that its actor embedded, for the steps that check those claims themselves. */
  readonly claimed: Identified;
  /** The JSON that it was parsed from. */
  readonly json: JsonObject;
  readonly evidence: Authenticated["evidence"] | "local";
  readonly through: "shared-inbox" | "own-inbox" | "announce" | "outbox";
  /** The headers that its actor signed, if that signed the request. */
  readonly signedHeaders?: readonly string[] | undefined;
  /** Who passed it on, if that is not its actor. */
  readonly relayer?: Caller | undefined;
  /** The request that brought it. There is none between accounts, or behind a fetch that is tried again. */
  readonly posted?: Posted<unknown> | undefined;
  /** What came over the wire, if that may be forwarded. */
  readonly original?: Pick<Posted, "body" | "json" | "value"> | undefined;
  readonly budget: Budget;
  /** Whether the origin of its objects has just borne it out, against what the store has. */
  readonly isConfirmed?: boolean;
  /** What it shares: boosted posts, or the activities that a group passes on. */
  readonly shared: readonly SharedItem[];
}

/** How an authenticated activity got here. */
export type Passage = Pick<Arrival, "through" | "relayer" | "posted" | "original" | "budget" | "accounts" | "group">;

export async function arrivalOf(server: Server, authenticated: Authenticated, passage: Passage): Promise<Arrival> {
  const { activity: parsed, json, actor, evidence } = authenticated;
  const id = await idFor(server, authenticated);
  const activity = id === parsed.id ? (parsed as Identified) : { ...parsed, id };
  const author = { id: actor.id, local: false, collections: new Map() };
  const signed = { signedAt: actor.signature?.time, signedHeaders: actor.signature?.components };
  return {
    ...passage,
    ...signed,
    json,
    evidence,
    author,
    profile: actor.document,
    activity,
    claimed: activity,
    shared: [],
  };
}

/** Why an activity is acknowledged, but has no effect. */
export type DropReason =
  "duplicate" | "echo" | "key-gone" | "stranger" | "blocked" | "overtaken" | "unverified" | "refused" | "no-effect";

/** Ends the steps of the inbox early. The sender still gets 202, since sending again would change nothing. */
export class Dropped extends Error {
  readonly reason: DropReason;

  constructor(reason: DropReason, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** Logs an activity that was acknowledged and then dropped. This is the one place that hears of each. */
export function logDrop({ options }: Server, activity: AnyValue, { reason, message }: Dropped): void {
  const level = reason === "duplicate" || reason === "echo" ? "debug" : "info";
  const subject = { activity: activity.id, type: typeNameOf(activity), actor: idOf(activity.actor) };
  options.delivery?.log?.({ level, event: "activity-dropped", ...subject, reason, message });
}

/** Logs an activity that is stored and listed, but changes nothing. */
export function logNoEffect(server: Server, activity: AnyValue, message: string): void {
  logDrop(server, activity, new Dropped("no-effect", message));
}
