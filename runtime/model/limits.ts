import { FedloomError } from "./errors.js";

/**
 * Bounds on one document. Passing one is a `FedloomError` with the code given here. Raising any of the first four lifts
 * the totals (`keys`, `nodes`, `types` and `contexts`), unless those are given too.
 */
export interface Limits {
  /** Bytes of input: `too-large`. The default is 4 MiB. */
  readonly bytes: number;
  /** Levels of nesting: `too-deep`. The default is 64, and the most is 500. */
  readonly depth: number;
  /** Values of one property: `list-too-long`. The default is 100,000. */
  readonly listLength: number;
  /** Keys and values in one `@context`: `context-too-large`. The default is 10,000. */
  readonly contextSize: number;
  /** Keys of all objects outside contexts: `too-large`. The default is 250,000. */
  readonly keys?: number | undefined;
  /** Objects outside contexts: `too-large`. The default is 100,000. */
  readonly nodes?: number | undefined;
  /** Names in every `type`: `too-large`. The default is 80,000. */
  readonly types?: number | undefined;
  /** URLs and objects in every `@context`: `too-large`. The default is 8,000. */
  readonly contexts?: number | undefined;
}

/** The limits that count things over a whole document. */
export type Total = "keys" | "nodes" | "types" | "contexts";

const SIZES: Limits = { bytes: 4_194_304, depth: 64, listLength: 100_000, contextSize: 10_000 };
export const DEFAULT_LIMITS: Limits = /*@__PURE__*/ Object.assign(
  { keys: 250_000, nodes: 100_000, types: 80_000, contexts: 8_000 },
  SIZES,
);

/** The depth that the stack allows, whatever the limit. */
export const DEEPEST = 500;

/** For contexts that were held to the limits when they were read. */
export const UNLIMITED: Limits = { bytes: Infinity, depth: Infinity, listLength: Infinity, contextSize: Infinity };

/** The limits that a caller gave, and the defaults for the rest. */
export function withDefaults(given: Partial<Limits> | undefined): Limits {
  if (given === undefined) return DEFAULT_LIMITS;
  const stated = Object.entries(given).filter((entry): entry is [keyof Limits, number] => entry[1] !== undefined);
  // A caller that makes room for an archive has chosen its own bounds, and should meet no other.
  const isRaised = stated.some(([name, limit]) => limit > (SIZES[name] ?? limit));
  const limits: Limits = { ...(isRaised ? SIZES : DEFAULT_LIMITS), ...Object.fromEntries(stated) };
  return { ...limits, depth: Math.min(limits.depth, DEEPEST) };
}

const REFUSALS: { readonly [limit in keyof Limits]?: [code: string, problem: string] } = {
  depth: ["too-deep", "The document is nested too deeply"],
  listLength: ["list-too-long", "A property has too many values"],
  contextSize: ["context-too-large", "A @context is too large"],
};

export function exceeded(limits: Limits, limit: keyof Limits): FedloomError {
  const [code, problem] = REFUSALS[limit] ?? ["too-large", "The document is too large"];
  return new FedloomError(code, `${problem}: the limit "${limit}" is ${limits[limit]}.`);
}
