import { httpUrlOf } from "../../client/url.js";
import type { AddressedActor, Delivery } from "../../pub/delivery/store.js";
import { bounded, rowsOf, type Sql } from "../sql.js";
import { addHosts } from "./hosts.js";
import { isBehind } from "./order.js";

export interface NewDelivery extends Pick<Delivery, "message" | "kind" | "target"> {
  readonly lane: number;
  /** The recipient whose inbox the target is; for a shared inbox, one of them. */
  readonly addressee?: Omit<AddressedActor, "isInDoubt"> | undefined;
}

/** Stands for the host of a target that is no HTTP URL. */
export const NO_HOST: string = "(invalid)";

const INSERT: string = `INSERT INTO fedloom_deliveries
    (message, lane, kind, host, target, addressee, may_share, queued_at, due, error, state)
  SELECT message, lane, kind, host, target, addressee, may_share, $2, $2,
    CASE WHEN host = '${NO_HOST}' THEN 'It is not a usable HTTP URL.' END,
    CASE WHEN host = '${NO_HOST}' THEN 'failed'
      WHEN ${isBehind("given")} THEN 'waiting'
      ELSE 'pending' END
  FROM ${rowsOf("$1", "message BIGINT", "lane BIGINT", "kind TEXT", "host TEXT", "target TEXT", "addressee TEXT", "may_share BIGINT")} given
  WHERE true ON CONFLICT (message, target, kind) DO NOTHING`;

/** The host of a target, or `NO_HOST`. A replacement character shows that `bounded` had to change the target. */
function hostOf(target: string): string {
  const url = target.includes("\uFFFD") ? undefined : httpUrlOf(target);
  return url !== undefined && url.host.length <= 260 ? url.host : NO_HOST;
}

/** Adds those of the deliveries that are new. A target that can never be reached is kept as a failure. */
export async function insertDeliveries(sql: Sql, deliveries: readonly NewDelivery[], now: number): Promise<void> {
  if (deliveries.length === 0) return;
  const hosts = new Set<string>();
  const rows = deliveries.map((delivery) => {
    const target = bounded(delivery.target);
    const host = hostOf(target);
    hosts.add(host);
    const { message, lane, kind, addressee } = delivery;
    return [message, lane, kind, host, target, addressee?.id ?? null, addressee?.mayShare ? 1 : 0];
  });
  await sql.run(INSERT, [JSON.stringify(rows), now]);
  await addHosts(sql, hosts, now);
}
