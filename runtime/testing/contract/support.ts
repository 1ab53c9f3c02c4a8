import type { Database, StoredDocument } from "../../pub/database.js";
import type { ClaimOptions, Delivery, Outage, Outcome, Outgoing } from "../../pub/delivery/store.js";

/** Checks by name. */
export type Checks = Readonly<Record<string, (database: Database) => Promise<void>>>;

export const NOW: number = 1_800_000_000_000;
export const LEASE_MS: number = 10_000;
export const SENDER: string = "https://home.example/alice";
export const DELIVERED: Outcome = { state: "delivered" };
export const FAILED: Outcome = { state: "failed", error: "HTTP 403" };

export function documentAt(id: string, changes: Partial<StoredDocument> = {}): StoredDocument {
  return { id, owner: SENDER, local: true, public: false, audience: [], deleted: false, body: "{}", ...changes };
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function addAll(database: Database, collection: string, items: readonly string[]): Promise<void> {
  return database.transaction(async (tx) => {
    for (const item of items) await tx.addEntry(collection, { item, public: true });
  });
}

/** A message whose body is its activity's name, and whose ordering key is that too unless another is given. */
export function outgoing(activity: string, rest: Partial<Outgoing>): Outgoing {
  return { activity, sender: SENDER, body: new TextEncoder().encode(activity), orderingKey: activity, ...rest };
}

/** Enqueues messages, and fans them out. */
export async function send(database: Database, ...messages: Outgoing[]): Promise<void> {
  for (const message of messages) await database.transaction((tx) => tx.enqueue(message));
  while (await database.deliveries.fanOut(NOW));
}

export function claim(database: Database, options: Partial<ClaimOptions> = {}): Promise<Delivery[]> {
  const { now = NOW } = options;
  return database.deliveries.claim({ now, leaseUntil: now + LEASE_MS, limit: 100, perHost: 100, ...options });
}

export function settle(
  database: Database,
  deliveries: readonly Delivery[],
  outcome: Outcome,
  outage?: Outage,
): Promise<void> {
  const settlements = deliveries.map(({ id, lease }) => ({ id, lease, outcome, ...(outage && { outage }) }));
  return database.deliveries.settle(settlements, NOW);
}

/** Each delivery as "activity target", sorted. */
export async function described(database: Database, deliveries: readonly Delivery[]): Promise<string[]> {
  const lines: string[] = [];
  for (const { message, target } of deliveries) {
    lines.push(`${(await database.deliveries.message(message))?.activity} ${target}`);
  }
  return lines.sort();
}

/** Settles all that is or becomes due as delivered, and gives it in the order claimed. */
export async function deliverAll(database: Database, now: number = NOW): Promise<Delivery[]> {
  const claimed = await claim(database, { now });
  if (claimed.length === 0) return [];
  await settle(database, claimed, DELIVERED);
  return [...claimed, ...(await deliverAll(database, now))];
}

export async function counts(database: Database): Promise<[delivered: number, pending: number, failed: number]> {
  const { delivered, pending, failed } = await database.deliveries.summary(NOW);
  return [delivered, pending, failed];
}
