import { Refusal } from "../refusal.js";

/** Nearly every activity is shorter than this. */
const USUAL_BODY_BYTES: number = 64 * 2 ** 10;

/** One request's share of the memory for bodies. */
export interface BodyShare {
  /** Makes room for the next part of the body, or refuses the request. */
  grow(bytes: number): void;
  /** Gives the room back, once the request has been answered. */
  release(): void;
}

/** Counts the bytes of the bodies that are being read or handled, so that many requests at once cannot fill memory. */
export class BodiesInFlight {
  readonly #limit: number;
  #total = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Long bodies may fill only half of the room, so that a few slow uploads cannot shut usual activities out. */
  open(): BodyShare {
    let held = 0;
    return {
      grow: (bytes) => {
        const room = held + bytes > USUAL_BODY_BYTES ? this.#limit / 2 : this.#limit;
        if (this.#total + bytes > room) {
          throw new Refusal(503, "server-busy", "Too many bodies are being received at once.", { "retry-after": "5" });
        }
        held += bytes;
        this.#total += bytes;
      },
      release: () => {
        this.#total -= held;
        held = 0;
      },
    };
  }
}
