// Puts what a server reports into the words of the page.
import type { LogEntry, RefusedRequest } from "../../runtime/pub/index.js";
import { explain } from "../errors.js";
import type { Message, Step } from "../protocol.js";

export function refusalStep({ status, code, message }: RefusedRequest): Step {
  if (status === 401) return { kind: "signature", tone: "bad", title: `Not authenticated: ${code}`, detail: message };
  const isPassing = status === 429 || status === 503;
  if (isPassing) return { kind: "postponed", tone: "warning", title: `Postponed: ${code}`, detail: message };
  return { kind: "refused", tone: "bad", title: `Refused: ${code}`, detail: message };
}

export function errorStep(error: unknown): Step {
  const { code, cause } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (code !== "callback-failed") return { kind: "error", tone: "bad", title: "Error", detail: explain(error) };
  return { kind: "postponed", tone: "bad", title: "It threw, and will run again", detail: explain(cause) };
}

function authenticationStep({ actor, evidence }: LogEntry, request: Message | undefined): Step {
  const step = { kind: "signature", tone: "good" } as const;
  if (evidence === "proof") return { ...step, title: "The activity’s own proof is valid", detail: `Made by ${actor}` };
  if (evidence === "origin")
    return { ...step, title: "Its origin confirms it", detail: `Fetched from ${actor}’s server` };
  const isRfc9421 = request?.headers.some(([name]) => name === "signature-input");
  return {
    ...step,
    title: "The signature is valid",
    detail: `${isRfc9421 ? "RFC 9421" : "draft-cavage"}, by ${actor}`,
  };
}

function effectStep(
  { type, step, builtIn, alongside, local }: LogEntry,
  ownEffects: readonly string[],
): Step | undefined {
  const isOwn = !builtIn && ownEffects.includes(String(type));
  // The conventions of an instance run alongside nearly everything, and what is sent gets a row of its own.
  if (!isOwn && (alongside || local)) return undefined;
  const title = `${isOwn ? "Your" : "Built-in"} ${step === "undo" ? "undo" : "effect"} of ${type}`;
  return { kind: "effect", tone: "good", title, isOwn };
}

function callbackStep({ box, type, replaces }: LogEntry): Step {
  const call = type === undefined ? "otherwise()" : `${replaces ? "replace" : "on"}(${type})`;
  return { kind: "callback", tone: "good", title: `Your callback ${box}.${call}`, isOwn: true };
}

/** What a step needs to know beside the entry of the log. */
export interface LogContext {
  /** The request that is being answered. */
  readonly request: Message | undefined;
  /** The names of the types for which the application defines an effect. */
  readonly ownEffects: readonly string[];
}

/** The step that an entry of a server's log stands for, if it is worth showing. */
export function stepOf(entry: LogEntry, { request, ownEffects }: LogContext): Step | undefined {
  const attempt = `Attempt ${entry.attempt} at ${entry.target}: ${entry.error}`;
  switch (entry.event) {
    case "activity-authenticated":
      return authenticationStep(entry, request);
    case "effect-started":
      return effectStep(entry, ownEffects);
    case "callback-started":
      return callbackStep(entry);
    case "activity-dropped":
      return { kind: "dropped", tone: "warning", title: `Dropped: ${entry.reason}`, detail: String(entry.message) };
    case "delivery-postponed":
      return { kind: "postponed", tone: "warning", title: "The sender will try again", detail: attempt };
    case "delivery-failed":
      return { kind: "error", tone: "bad", title: "The sender gave up", detail: attempt };
  }
  if (entry.level !== "warn" && entry.level !== "error") return undefined;
  const { level, event, ...fields } = entry;
  return { kind: "error", tone: level === "warn" ? "warning" : "bad", title: event, detail: JSON.stringify(fields) };
}

/** Adds a step. A transaction may be tried again, but its effect shows once. */
export function withStep(steps: readonly Step[], step: Step): readonly Step[] {
  if (step.kind === "effect" && steps.some(({ title }) => title === step.title)) return steps;
  return [...steps, step];
}

/** Marks the effects of a request that failed, since its transaction was rolled back. */
export function rolledBack(steps: readonly Step[]): Step[] {
  return steps.map((step) =>
    step.kind === "effect" ? { ...step, tone: "plain", title: `${step.title}, rolled back` } : step,
  );
}
