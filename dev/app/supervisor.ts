import { createServer, type Server } from "node:http";
import type { Socket } from "node:net";
import { FedloomError } from "../../runtime/model/errors.js";
import { messageOf } from "../errors.js";
import type { AppDescription, AppState } from "../protocol.js";
import type { Journal } from "../traffic/journal.js";
import { Tap } from "../traffic/tap.js";
import { AppChild } from "./child.js";
import type { AppSettings } from "./messages.js";

/** Answers for an application that is broken, as a proxy would, so that senders keep their activities for later. */
function createStandIn(journal: Journal): Server {
  const tap = new Tap("app", journal.record);
  const fetch = async (): Promise<Response> => {
    const title = "The application is not running";
    tap.addStep({ kind: "postponed", tone: "warning", title });
    return new Response(`${title}.\n`, { status: 503, headers: { connection: "close" } });
  };
  return createServer(tap.listener({ fetch }));
}

/** Keeps the user's application behind one port, through any number of restarts. */
export class Supervisor {
  /** Why the application is broken. */
  fault: string | undefined;
  readonly #settings: AppSettings;
  readonly #journal: Journal;
  readonly #onChange: () => void;
  readonly #standIn: Server;
  /** Connections that came while the application was starting. */
  readonly #waiting: Socket[] = [];
  #status: AppState["status"] = "starting";
  #description: AppDescription = { accounts: [], ownTerms: [], samples: [] };
  #child: AppChild | undefined;

  constructor(settings: AppSettings, journal: Journal, onChange: () => void) {
    this.#settings = settings;
    this.#journal = journal;
    this.#onChange = onChange;
    this.#standIn = createStandIn(journal);
  }

  get state(): AppState {
    const { module, origin } = this.#settings;
    return { ...this.#description, status: this.#status, module, origin };
  }

  /** The application's process. It throws unless the application is running. */
  get running(): AppChild {
    if (this.#status === "running" && this.#child) return this.#child;
    throw new FedloomError("app-failed", "The application is not running.");
  }

  /** Takes a connection from which nothing has been read yet. */
  readonly accept = (socket: Socket): void => {
    if (this.#status === "running") this.running.handOver(socket);
    else if (this.#status === "broken") this.#standIn.emit("connection", socket.resume());
    else this.#waiting.push(socket.on("error", () => {}));
  };

  /** Stops the application if it runs, and starts it. It resolves before the application is ready. */
  async restart(): Promise<void> {
    this.#enter("starting");
    await this.stop();
    const child: AppChild = new AppChild(this.#settings, {
      onReady: () => void this.#describe(child).then(() => child === this.#child && this.#enter("running")),
      onReport: this.#journal.record,
      onFault: (text) => {
        this.#child = undefined;
        this.#journal.abandonRequestsToApp();
        this.#enter("broken", text);
      },
    });
    this.#child = child;
  }

  async stop(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    await child?.stop();
    this.#journal.abandonRequestsToApp();
  }

  async #describe(child: AppChild): Promise<void> {
    try {
      const description = await child.call("describe");
      // The page addresses the first account. The database outlives a renaming, so the latest additions go first.
      const earlier = this.#description.accounts.map(({ id }) => id);
      const accounts = description.accounts.toSorted((a, b) => earlier.indexOf(a.id) - earlier.indexOf(b.id));
      this.#description = { ...description, accounts };
    } catch (error) {
      if (child === this.#child) this.#journal.record({ notice: messageOf(error), tone: "bad" });
    }
  }

  #enter(status: AppState["status"], fault?: string): void {
    this.#status = status;
    this.fault = fault;
    for (const socket of this.#waiting.splice(0)) this.accept(socket);
    this.#onChange();
  }
}
