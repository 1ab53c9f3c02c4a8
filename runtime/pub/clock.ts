/** The source of time for timestamps, signatures, expiry and back-off. Replace it to test without waiting. */
export interface Clock {
  /** Milliseconds since the Unix epoch. */
  now(): number;
}

export const systemClock: Clock = { now: (): number => Date.now() };
