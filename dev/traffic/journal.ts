import type { Entry, Exchange, Notice, Step, Tone } from "../protocol.js";

/** What a server reports. A `late` step belongs to an activity whose request has been answered already. */
export type Report =
  | { readonly exchange: Exchange }
  | { readonly late: Step; readonly activity: string }
  | { readonly notice: string; readonly tone: Tone };

const MOST_ENTRIES = 500;

function withoutBodies(entry: Exchange | Notice): Entry {
  if (entry.kind === "notice") return entry;
  const { request: _request, response: _response, ...summary } = entry;
  return summary;
}

/** The latest requests and notices, oldest first. */
export class Journal {
  readonly #entries = new Map<string, Exchange | Notice>();
  readonly #onEntry: (entry: Entry) => void;

  /** `onEntry` hears of each entry, and again whenever it changes. */
  constructor(onEntry: (entry: Entry) => void) {
    this.#onEntry = onEntry;
  }

  readonly record = (report: Report): void => {
    if ("exchange" in report) this.#put(report.exchange);
    else if ("late" in report) this.#addStep(report.activity, report.late);
    else this.#addNotice(report.notice, report.tone);
  };

  entries(): Entry[] {
    return [...this.#entries.values()].map(withoutBodies);
  }

  exchange(id: string): Exchange | undefined {
    const entry = this.#entries.get(id);
    return entry?.kind === "exchange" ? entry : undefined;
  }

  /** Ends the requests that the application had in hand when its process ended. */
  abandonRequestsToApp(): void {
    const step: Step = { kind: "error", tone: "bad", title: "The application ended before it answered" };
    for (const entry of this.#entries.values()) {
      if (entry.kind !== "exchange" || entry.to !== "app" || entry.status !== undefined) continue;
      this.#put({ ...entry, status: 0, steps: [...entry.steps, step] });
    }
  }

  #addStep(activity: string, step: Step): void {
    const carriers = [...this.#entries.values()].filter((entry) => entry.kind === "exchange");
    const latest = carriers.findLast((exchange) => exchange.activity === activity && exchange.status !== undefined);
    if (latest) this.#put({ ...latest, steps: [...latest.steps, step] });
    else this.#addNotice([step.title, step.detail].filter(Boolean).join(": "), step.tone);
  }

  #addNotice(text: string, tone: Tone): void {
    this.#put({ kind: "notice", id: crypto.randomUUID(), time: Date.now(), tone, text });
  }

  #put(entry: Exchange | Notice): void {
    this.#entries.set(entry.id, entry);
    const [oldest = ""] = this.#entries.keys();
    if (this.#entries.size > MOST_ENTRIES) this.#entries.delete(oldest);
    this.#onEntry(withoutBodies(entry));
  }
}
