import { FedloomError } from "../model/errors.js";
import type { Clock } from "../pub/clock.js";

/** A clock that stands still until a test moves it. Then `actor.drain()` does the work that has come due. */
export class FakeClock implements Clock {
  #time = 0;

  /** Starts at the given time, or at the present. */
  constructor(start: Date | string | number = Date.now()) {
    this.set(start);
  }

  now(): number {
    return this.#time;
  }

  advance(milliseconds: number): void {
    this.set(this.#time + milliseconds);
  }

  set(time: Date | string | number): void {
    const milliseconds = new Date(time).getTime();
    if (Number.isNaN(milliseconds)) throw new FedloomError("invalid-time", `A clock cannot be set to "${time}".`);
    this.#time = milliseconds;
  }
}
