import { type ChildProcess, fork } from "node:child_process";
import type { Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Report } from "../traffic/journal.js";
import type { AppMethods, AppSettings, FromApp, ToApp } from "./messages.js";

/** How long an application has for its tear-down. */
const GRACE_MS = 3000;

export interface ChildListener {
  onReady(): void;
  onReport(report: Report): void;
  /** The process has ended, though nobody stopped it. */
  onFault(text: string): void;
}

/** One run of the user's application, in a process of its own. */
export class AppChild {
  readonly #process: ChildProcess;
  readonly #closed: Promise<void>;
  readonly #calls = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  #lastCall = 0;
  #isReady = false;
  #isStopping = false;

  constructor(settings: AppSettings, listener: ChildListener) {
    const main = fileURLToPath(import.meta.resolve("#dev-app"));
    this.#process = fork(main, [JSON.stringify(settings)], { stdio: ["ignore", "inherit", "inherit", "ipc"] });
    let fault: string | undefined;
    this.#process.on("error", ({ message }) => {
      fault ??= message;
    });
    this.#process.on("message", (message: FromApp) => {
      if ("report" in message) listener.onReport(message.report);
      else if ("fault" in message) fault ??= message.fault;
      else if ("call" in message) this.#settle(message.call, message.result, message.error);
      else if ("ready" in message && !this.#isStopping) {
        this.#isReady = true;
        listener.onReady();
      }
    });
    this.#closed = new Promise((resolve) => {
      this.#process.on("close", (code, signal) => {
        this.#isReady = false;
        for (const call of this.#calls.keys()) this.#settle(call, undefined, "The application has ended.");
        if (!this.#isStopping) listener.onFault(fault ?? `Its process ended with ${signal ?? `exit code ${code}`}.`);
        resolve();
      });
    });
  }

  /** Gives the application a connection to answer. */
  handOver(socket: Socket): void {
    this.#process.send("connection" satisfies ToApp, socket, (error) => error && socket.destroy());
  }

  call<Method extends keyof AppMethods>(
    method: Method,
    ...args: Parameters<AppMethods[Method]>
  ): ReturnType<AppMethods[Method]> {
    const call = ++this.#lastCall;
    const answer = new Promise((resolve, reject) => this.#calls.set(call, { resolve, reject }));
    const message: ToApp = { call, method, args };
    this.#process.send(message, (error) => error && this.#settle(call, undefined, error.message));
    return answer as ReturnType<AppMethods[Method]>;
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    if (this.#isReady) await Promise.race([this.call("stop").catch(() => {}), delay(GRACE_MS, null, { ref: false })]);
    this.#process.kill("SIGKILL");
    await this.#closed;
  }

  #settle(call: number, result: unknown, error: string | undefined): void {
    const caller = this.#calls.get(call);
    this.#calls.delete(call);
    if (error === undefined) caller?.resolve(result);
    else caller?.reject(new Error(error));
  }
}
