import type {
  ClaimOptions,
  Delivery,
  DeliveryFilter,
  DeliveryRecord,
  DeliveryStore,
  Lease,
  QueueProgress,
  QueueSummary,
  Settlement,
  StoredMessage,
} from "../../pub/delivery/store.js";
import { bounded, type Driver, type Sql } from "../sql.js";
import { ANY_HOST_DUE, claim, renew } from "./claim.js";
import { ANY_REMAINING, fanOut, nextRecipients } from "./fan-out.js";
import { list, summary } from "./inspect.js";
import { progress, recordMovement } from "./progress.js";
import { prune } from "./prune.js";
import { retry } from "./retry.js";
import { settle } from "./settle.js";

const RECORD_MOVEMENT_EVERY_MS: number = 5000;

/** The delivery queue as rows. Polling mostly finds nothing, so `fanOut` and `claim` look before they take the lock. */
export class SqlDeliveryStore implements DeliveryStore {
  readonly #driver: Driver;
  /** The latest time that a caller has given. */
  #now = 0;
  #movementRecordedAt = 0;

  constructor(driver: Driver) {
    this.#driver = driver;
  }

  async fanOut(now: number, isBlocked?: (actor: string) => Promise<boolean>): Promise<boolean> {
    this.#now = Math.floor(now);
    if ((await this.#driver.all(ANY_REMAINING)).length === 0) return false;
    const blocked = new Set<string>();
    for (const actor of isBlocked ? await nextRecipients(this.#driver) : []) {
      if (await isBlocked?.(actor)) blocked.add(actor);
    }
    return this.#moving((sql) => fanOut(sql, Math.floor(now), blocked));
  }

  async claim(options: ClaimOptions): Promise<Delivery[]> {
    const now = Math.floor(options.now);
    if (options.limit < 1 || (await this.#driver.all(ANY_HOST_DUE, [now])).length === 0) return [];
    return this.#exclusively((sql) => claim(sql, { ...options, now, leaseUntil: Math.ceil(options.leaseUntil) }));
  }

  renew<Held extends Lease>(leases: readonly Held[], until: number): Promise<Held[]> {
    return this.#moving((sql) => renew(sql, leases, Math.ceil(until)));
  }

  settle(settlements: readonly Settlement[], now: number): Promise<void> {
    this.#now = Math.floor(now);
    return this.#moving((sql) => settle(sql, settlements, Math.floor(now)));
  }

  async message(id: number): Promise<StoredMessage | undefined> {
    const statement = "SELECT activity, sender, body FROM fedloom_messages WHERE id = $1";
    const [row] = await this.#driver.all<StoredMessage>(statement, [id]);
    // `pg` gives a Buffer, which may be a view of memory that other buffers share.
    return row && { ...row, body: new Uint8Array(row.body) };
  }

  async actorsAt(inbox: string): Promise<string[]> {
    const rows = await this.#driver.all<{ actor: string }>(
      "SELECT actor FROM fedloom_inboxes WHERE inbox = $1 OR shared_inbox = $1 ORDER BY actor",
      [bounded(inbox)],
    );
    return rows.map(({ actor }) => actor);
  }

  retry(now: number, filter?: DeliveryFilter): Promise<number> {
    return this.#exclusively((sql) => retry(sql, Math.floor(now), filter));
  }

  summary(now: number, filter?: DeliveryFilter): Promise<QueueSummary> {
    return summary(this.#driver, Math.floor(now), filter);
  }

  progress(now: number): Promise<QueueProgress> {
    return progress(this.#driver, Math.floor(now));
  }

  list(limit: number, filter?: DeliveryFilter): Promise<DeliveryRecord[]> {
    return list(this.#driver, limit, filter);
  }

  prune(before: { readonly delivered: number; readonly failed: number }): Promise<void> {
    return prune(this.#driver, (work) => this.#exclusively(work), before);
  }

  /** Makes a change that shows a worker to be alive, and records that every few seconds. A claim alone shows nothing. */
  #moving<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    return this.#exclusively(async (sql) => {
      const result = await work(sql);
      if (Math.abs(this.#now - this.#movementRecordedAt) >= RECORD_MOVEMENT_EVERY_MS) {
        await recordMovement(sql, this.#now);
        this.#movementRecordedAt = this.#now;
      }
      return result;
    });
  }

  /**
   * Workers change the queue one at a time, which is what keeps its order simple to prove. Each does so for a whole
   * batch, and `enqueue` takes no part in it, so requests never wait for workers.
   */
  #exclusively<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    return this.#driver.transaction(work, ["fedloom:queue"]);
  }
}
