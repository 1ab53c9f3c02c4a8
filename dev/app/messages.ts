// What `fedloom dev` and the application's process say to each other.
import type { AppDescription, Interpretation } from "../protocol.js";
import type { Report } from "../traffic/journal.js";

/** The one argument of the process, as JSON. */
export interface AppSettings {
  readonly module: string | undefined;
  readonly origin: string;
  readonly database: string;
  /** The id of the peer's account. */
  readonly peerAccount: string;
}

/** What the process can be asked to do. */
export interface AppMethods {
  describe(): Promise<AppDescription>;
  interpret(text: string): Promise<Interpretation>;
  sendToPeer(account: string, text: string): Promise<void>;
  stop(): Promise<void>;
}

/** A `connection` comes with its socket. */
export type ToApp =
  "connection" | { readonly call: number; readonly method: keyof AppMethods; readonly args: string[] };

export type FromApp =
  | { readonly ready: true }
  | { readonly fault: string }
  | { readonly report: Report }
  | { readonly call: number; readonly result?: unknown; readonly error?: string };
