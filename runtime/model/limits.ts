import { FedloomError } from "./errors.js";

/** Bounds on one document. Passing one is a `FedloomError` with the code given here. */
export interface Limits {
  /** Bytes of input: `too-large`. The default is 4 MiB. */
  readonly bytes: number;
  /** Levels of nesting: `too-deep`. The default is 64, and the most is 500. */
  readonly depth: number;
  /** Values of one property: `list-too-long`. The default is 100,000. */
  readonly listLength: number;
  /** Keys and values in one `@context`: `context-too-large`. The default is 10,000. */
  readonly contextSize: number;
}

export const DEFAULT_LIMITS: Limits = { bytes: 4_194_304, depth: 64, listLength: 100_000, contextSize: 10_000 };

/** The depth that the stack allows, whatever the limit. */
export const DEEPEST = 500;

const REFUSALS: Record<keyof Limits, [code: string, problem: string]> = {
  bytes: ["too-large", "The document is too large"],
  depth: ["too-deep", "The document is nested too deeply"],
  listLength: ["list-too-long", "A property has too many values"],
  contextSize: ["context-too-large", "A @context is too large"],
};

export function exceeded(limits: Limits, limit: keyof Limits): FedloomError {
  const [code, problem] = REFUSALS[limit];
  return new FedloomError(code, `${problem}: the limit "${limit}" is ${limits[limit]}.`);
}
