import { QuoteRequest } from "../../../generated/quotes/index.js";
import { type AnyType, Create, FedloomError, Move } from "../../index.js";
import type { Callbacks } from "../../pub/index.js";

/** With `unless-handled`, a convention is off once the application has an inbox callback for its activity. */
export type ConventionSwitch = boolean | "unless-handled";

/** The conventions that act without being asked. Each is on by default, and under `fedloom serve` is `unless-handled`. */
export interface Conventions {
  /** Checking each `Move`, and following the new account. */
  readonly moves?: ConventionSwitch | undefined;
  /** Answering each `QuoteRequest` by the quoted post's policy. */
  readonly quotes?: ConventionSwitch | undefined;
  /** Announcing each `Create` that a member addresses to a `Group` account. */
  readonly groups?: ConventionSwitch | undefined;
}

const TRIGGERS: Readonly<Record<keyof Conventions, AnyType>> = { moves: Move, quotes: QuoteRequest, groups: Create };

/** Knows which conventions are on. */
export class Switches {
  readonly #conventions: Conventions;
  readonly #handled = new Set<string>();

  constructor(conventions: Conventions = {}) {
    for (const [name, value] of Object.entries(conventions)) {
      if (Object.hasOwn(TRIGGERS, name) && [true, false, "unless-handled", undefined].includes(value)) continue;
      throw new FedloomError(
        "invalid-option",
        'conventions takes moves, quotes and groups, each true, false or "unless-handled".',
      );
    }
    this.#conventions = conventions;
  }

  isOn(name: keyof Conventions): boolean {
    const setting = this.#conventions[name] ?? true;
    return setting === "unless-handled" ? !this.#handled.has(TRIGGERS[name].iri) : setting;
  }

  /** The same callbacks, through which this object learns what the application handles. */
  listeningTo<Data>(callbacks: Callbacks<Data>): Callbacks<Data> {
    const handled = this.#handled;
    return {
      on(type, callback) {
        callbacks.on(type, callback);
        handled.add(type.iri);
        return this;
      },
      replace(type, callback) {
        callbacks.replace(type, callback);
        return this;
      },
      otherwise(callback) {
        callbacks.otherwise(callback);
        return this;
      },
    };
  }
}
