import { FedloomError } from "../model/errors.js";
import type { Limits as ParseLimits } from "../model/limits.js";

/** Bounds on the work that one request can cause. */
export interface Limits {
  /** The longest body that is read. Default: 1 MiB. */
  readonly bodyBytes: number;
  /** Bytes of all the bodies that are in hand at once. Default: 16 MiB, or four times `bodyBytes` if that is more. */
  readonly bodyBytesInFlight?: number;
  /** JSON values of one body, contexts included. Default: 25,000 for each MiB of `bodyBytes`. */
  readonly bodyValues?: number;
  /** Keys of one body, outside its contexts. Default: 10,000 for each MiB of `bodyBytes`. */
  readonly bodyKeys?: number;
  /** Objects of one body, and also names in all its `type`s. Default: 3,000 for each MiB of `bodyBytes`. */
  readonly bodyNodes?: number;
  /** URLs and objects in all the contexts of one body. Default: 200 for each MiB of `bodyBytes`. */
  readonly bodyContexts?: number;
  /** Items on a collection's page. Default: 20. */
  readonly pageSize: number;
  /** Bytes of documents on a page, after which it ends early. Its first item always fits. Default: 1 MiB. */
  readonly pageBytes?: number;
  /** Layers of collections that are opened to find recipients. Default: 1. */
  readonly deliveryDepth: number;
  /** Members that are read of one remote collection. Default: 1,000. */
  readonly collectionMembers: number;
  /** Links that are followed from an activity to a local object, to decide on forwarding. Default: 3. */
  readonly forwardingDepth: number;
  /** Documents that are fetched for one incoming activity, besides its signer's key. Default: 8. */
  readonly fetches: number;
  /** Objects of one activity, and parents of one reply. Default: 32. */
  readonly objects: number;
  /** Addressees of one activity, in all five addressing properties. Default: 1,000. */
  readonly recipients: number;
}

/** The limits with every default filled in. */
export type ResolvedLimits = Required<Limits>;

const MIB: number = 2 ** 20;

/** Whoever allows longer bodies gets room for more in them, and for several of them at once. */
function defaultsFor(bodyBytes: number): ResolvedLimits {
  const scale = Math.max(1, Math.ceil(bodyBytes / MIB));
  const capped = (limit: number): number => Math.min(limit, Number.MAX_SAFE_INTEGER);
  return {
    bodyBytes,
    bodyBytesInFlight: capped(Math.max(16 * MIB, 4 * bodyBytes)),
    bodyValues: 25_000 * scale,
    bodyKeys: 10_000 * scale,
    bodyNodes: 3000 * scale,
    bodyContexts: 200 * scale,
    pageSize: 20,
    pageBytes: MIB,
    deliveryDepth: 1,
    collectionMembers: 1000,
    forwardingDepth: 3,
    fetches: 8,
    objects: 32,
    recipients: 1000,
  };
}

export function resolveLimits(given: Partial<Limits> = {}): ResolvedLimits {
  const entries = Object.entries(defaultsFor(given.bodyBytes ?? MIB)).map(([name, usual]) => {
    const value = given[name as keyof Limits] ?? usual;
    if (Number.isSafeInteger(value) && value >= (name === "pageSize" ? 1 : 0)) return [name, value];
    throw new FedloomError("invalid-option", `limits.${name} cannot be ${value}.`);
  });
  return Object.fromEntries(entries);
}

/** The totals with which `parse` reads a body. A fetched document may be a page of several, and gets a `factor` more. */
export function parseLimitsOf({ bodyKeys, bodyNodes, bodyContexts }: ResolvedLimits, factor = 1): Partial<ParseLimits> {
  const nodes = bodyNodes * factor;
  return { keys: bodyKeys * factor, nodes, types: nodes, contexts: bodyContexts * factor };
}
