import type { Server } from "./server.js";

/** The steps of an activity that are logged at the level `debug`, each with its fields. */
interface TraceEvents {
  "activity-authenticated": { readonly actor: string; readonly evidence: string };
  /** The transaction is still open, so a refusal that follows takes the effect back. */
  "effect-started": {
    readonly type: string;
    readonly step: "apply" | "undo";
    readonly builtIn: boolean;
    readonly alongside: boolean;
    readonly local: boolean;
  };
  /** `type` is the one that the callback was registered for. That of `otherwise` has none. */
  "callback-started": { readonly box: string; readonly type: string | undefined; readonly replaces: boolean };
}

/** Tells the log how far an activity has come. `fedloom dev` draws its page from these entries. */
export function trace<Event extends keyof TraceEvents>(
  { options }: Server,
  event: Event,
  activity: string | undefined,
  fields: TraceEvents[Event],
): void {
  options.delivery?.log?.({ level: "debug", event, activity, ...fields });
}
