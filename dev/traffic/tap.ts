import { AsyncLocalStorage } from "node:async_hooks";
import type { RequestListener } from "node:http";
import type { Transport } from "../../runtime/client/index.js";
import { createListener } from "../../runtime/node/index.js";
import type { ActorOptions, Handlers, LogEntry } from "../../runtime/pub/index.js";
import { messageOf } from "../errors.js";
import { guarded } from "../loopback.js";
import type { Exchange, Side, Step } from "../protocol.js";
import { beginExchange, endExchange, messageFrom, PEER_AGENT } from "./exchange.js";
import type { Report } from "./journal.js";
import { errorStep, refusalStep, rolledBack, stepOf, withStep } from "./steps.js";

type Hooks = Pick<ActorOptions<unknown>, "onRefusal" | "onError" | "delivery">;

/** Records the requests that one server gets, and what it does with each. */
export class Tap {
  readonly #side: Side;
  readonly #report: (report: Report) => void;
  /** The request that the running code is answering. */
  readonly #answering = new AsyncLocalStorage<{ exchange: Exchange }>();

  constructor(side: Side, report: (report: Report) => void) {
    this.#side = side;
    this.#report = report;
  }

  /** Adds a step to the request in hand. Work that is done later is found by its activity, or else stands alone. */
  addStep(step: Step, activity = ""): void {
    const current = this.#answering.getStore();
    if (current === undefined || current.exchange.status !== undefined) this.#report({ late: step, activity });
    else {
      current.exchange = { ...current.exchange, steps: withStep(current.exchange.steps, step) };
      this.#report({ exchange: current.exchange });
    }
  }

  /** The options by which a server tells this tap what it does. The application's own hooks still run. */
  hooks({ onRefusal, onError, delivery, effects = [] }: Partial<ActorOptions<unknown>> = {}): Hooks {
    const ownEffects = effects.map(({ type }) => type.name);
    return {
      onRefusal: (refusal) => {
        this.addStep(refusalStep(refusal));
        onRefusal?.(refusal);
      },
      onError: (error) => {
        this.addStep(errorStep(error));
        onError?.(error);
      },
      delivery: {
        ...delivery,
        log: (entry) => {
          this.#onLogEntry(entry, ownEffects);
          delivery?.log?.(entry);
        },
      },
    };
  }

  /** Serves a server on `node:http`, and records each request. */
  listener(server: Pick<Handlers, "fetch">): RequestListener {
    return guarded("local", createListener({ fetch: (request) => this.#answer(request, server) }));
  }

  /** Records the requests that go to neither of the two servers, since no tap sees those arrive. */
  transport(inner: Transport, tappedOrigins: readonly string[]): Transport {
    const send: Transport["send"] = async (request) => {
      const { method, url, headers, body } = request;
      if (tappedOrigins.includes(new URL(url).origin)) return inner.send(request);
      const route = { from: this.#side, to: "outside", method, url } as const;
      const exchange = beginExchange(route, messageFrom(Object.entries(headers), body));
      this.#report({ exchange });
      try {
        const response = await inner.send(request);
        const message = messageFrom(Object.entries(response.headers), response.body);
        this.#report({ exchange: endExchange(exchange, response.status, message) });
        return response;
      } catch (error) {
        const step: Step = { kind: "error", tone: "bad", title: "No answer", detail: messageOf(error) };
        this.#report({ exchange: { ...exchange, status: 0, steps: [step] } });
        throw error;
      }
    };
    return { send, close: async () => inner.close?.() };
  }

  #onLogEntry(entry: LogEntry, ownEffects: readonly string[]): void {
    const step = stepOf(entry, { request: this.#answering.getStore()?.exchange.request, ownEffects });
    // The peer's callbacks only feed the page's timeline.
    if (step === undefined || (step.kind === "callback" && this.#side === "peer")) return;
    // A delivery may be made while a request is being answered, and has nothing to do with that request.
    if (entry.event.startsWith("delivery-")) this.#report({ late: step, activity: String(entry.activity) });
    else this.addStep(step, String(entry.activity));
  }

  async #answer(request: Request, server: Pick<Handlers, "fetch">): Promise<Response> {
    const { method, url, headers } = request;
    const body = request.body === null ? undefined : new Uint8Array(await request.arrayBuffer());
    const senderToApp = headers.get("user-agent") === PEER_AGENT ? "peer" : "outside";
    const from = this.#side === "peer" ? "app" : senderToApp;
    const current = { exchange: beginExchange({ from, to: this.#side, method, url }, messageFrom(headers, body)) };
    this.#report({ exchange: current.exchange });

    const unread = new Request(url, { method, headers, body: body ?? null });
    const response = await this.#answering.run(current, () => server.fetch(unread));
    const answer = messageFrom(response.headers, new Uint8Array(await response.clone().arrayBuffer()));
    const { steps } = current.exchange;
    current.exchange = endExchange(
      { ...current.exchange, steps: response.ok ? steps : rolledBack(steps) },
      response.status,
      answer,
    );
    this.#report({ exchange: current.exchange });
    return response;
  }
}
