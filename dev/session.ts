import { relative } from "node:path";
import { formatDiagnostic, watch } from "../generator/index.js";
import { printableLines } from "../runtime/model/printable.js";
import { registry as stock } from "../runtime/stock.js";
import type { AppSettings } from "./app/messages.js";
import { Supervisor } from "./app/supervisor.js";
import { explain } from "./errors.js";
import { PageServer, type PageSubject } from "./page-server.js";
import { Peer } from "./peer/peer.js";
import type { Action, AppState, Inspection, PeerState, State, Tone, Update } from "./protocol.js";
import { objectIn } from "./traffic/exchange.js";
import { interpret } from "./traffic/interpret.js";
import { Journal } from "./traffic/journal.js";
import { watchSources } from "./watch/sources.js";
import type { Generation } from "./watch/vocabularies.js";

/** One run of `fedloom dev`: the two servers, the record of their traffic, and the page that shows it. */
export class Session implements PageSubject {
  readonly page: PageServer = new PageServer(this);
  readonly #journal: Journal = new Journal((entry) => this.page.broadcast({ entry }));
  // `start` sets these three before anything can use them.
  peer!: Peer;
  app!: Supervisor;
  #peerState!: PeerState;
  /** What is wrong with each ontology, by the folder that it is generated into. */
  readonly #ontologyFaults = new Map<string, string>();
  #announcedStatus: AppState["status"] = "starting";

  static async start(app: Omit<AppSettings, "peerAccount">, peerOrigin: string): Promise<Session> {
    const session = new Session();
    const onChange = (): void => void session.#onPeerChange();
    const onReport = session.#journal.record;
    session.peer = await Peer.start({ origin: peerOrigin, appOrigin: app.origin, onReport, onChange });
    session.#peerState = await session.peer.state();
    const settings = { ...app, peerAccount: session.peer.account.id };
    session.app = new Supervisor(settings, session.#journal, () => session.#onAppChange());
    return session;
  }

  snapshot(): Update[] {
    return [{ state: this.#state() }, ...this.#journal.entries().map((entry) => ({ entry }))];
  }

  async inspect(id: string): Promise<Inspection | undefined> {
    const exchange = this.#journal.exchange(id);
    if (exchange === undefined) return undefined;
    const text = documentOf(exchange);
    if (text === undefined) return { exchange, byApp: undefined, byPeer: undefined };
    const isRunning = this.app.state.status === "running";
    const byApp = isRunning ? await this.app.running.call("interpret", text).catch(() => undefined) : undefined;
    return { exchange, byApp, byPeer: await interpret(text, stock) };
  }

  act(action: Action): Promise<void> {
    if (action.kind !== "payload-from-app") return this.peer.act(action);
    return this.app.running.call("sendToPeer", action.target, action.text);
  }

  /** Tells the user something, in the terminal and on the page. */
  say(text: string, tone: Tone = "plain"): void {
    console.error(printableLines(text));
    this.#journal.record({ notice: text, tone });
  }

  /** Generates a module now, and again after each change to its ontology. It resolves after the first time. */
  keepGenerated({ definitions, options }: Generation, signal: AbortSignal): Promise<void> {
    const { out } = options;
    return new Promise((onFirstRun) => {
      const runs = async (): Promise<void> => {
        for await (const { ok, changed, diagnostics, types } of watch(definitions, { ...options, signal })) {
          const findings = diagnostics.map(formatDiagnostic).join("\n");
          if (ok) this.#ontologyFaults.delete(out);
          else this.#ontologyFaults.set(out, findings);
          if (findings !== "") this.say(findings, ok ? "warning" : "bad");
          if (ok && changed.length > 0) this.say(`Generated ${out}, with ${counted(types)}.`);
          this.#publish();
          onFirstRun();
        }
      };
      runs()
        .catch((error) => this.say(`Stopped watching ${definitions.join(", ")}: ${explain(error)}`, "bad"))
        .finally(onFirstRun);
    });
  }

  /** Starts the application, and restarts it after each change to its files, until `signal` is aborted. */
  async keepRunning(signal: AbortSignal): Promise<void> {
    const { module } = this.app.state;
    if (module === undefined) return this.app.restart();
    for await (const [first, ...others] of watchSources(module, signal)) {
      const more = others.length === 0 ? "" : ` and ${others.length} more`;
      if (first !== undefined) this.say(`${relative(".", first)}${more} changed. Restarting…`);
      await this.app.restart();
    }
  }

  #state(): State {
    const faults = [...this.#ontologyFaults].map(([out, text]) => ({ title: `${out} cannot be generated`, text }));
    if (this.app.fault !== undefined) faults.push({ title: "The application is not running", text: this.app.fault });
    return { app: this.app.state, peer: this.#peerState, faults };
  }

  #publish(): void {
    this.page.broadcast({ state: this.#state() });
  }

  async #onPeerChange(): Promise<void> {
    // The peer's database may have been closed meanwhile, at shutdown.
    this.#peerState = await this.peer.state().catch(() => this.#peerState);
    this.#publish();
  }

  #onAppChange(): void {
    const { status, accounts, origin } = this.app.state;
    const handles = accounts.map(({ handle }) => `@${handle}`).join(", ");
    if (status !== this.#announcedStatus) {
      if (status === "running") this.say(`The application is running, as ${handles || origin}.`, "good");
      if (status === "broken") this.say(`error: ${this.app.fault}\nWaiting for a change…`, "bad");
    }
    this.#announcedStatus = status;
    this.#publish();
  }
}

function counted({ length }: readonly string[]): string {
  return length === 1 ? "1 type" : `${length} types`;
}

/** What a POST sends, or what a GET receives if that is an ActivityPub document. */
function documentOf({ method, request, response }: Inspection["exchange"]): string | undefined {
  if (method === "POST") return request.body;
  return response && "@context" in (objectIn(response.body) ?? {}) ? response.body : undefined;
}
