import type { Database } from "../pub/database.js";
import { claiming } from "./contract/claiming.js";
import { collections } from "./contract/collections.js";
import { fanOut } from "./contract/fan-out.js";
import { indexes } from "./contract/indexes.js";
import { ordering } from "./contract/ordering.js";
import { records } from "./contract/records.js";
import { transactions } from "./contract/transactions.js";

/** One promise that a store makes. */
export interface StoreCheck {
  readonly name: string;
  /** Takes an empty database, which it leaves open, and rejects if the promise is broken. */
  run(database: Database): Promise<void>;
}

/**
 * What a `Database` must do, as checks for any test framework.
 * @example
 * for (const { name, run } of storeContract) test(name, async () => run(await openEmptyStore()));
 */
export const storeContract: readonly StoreCheck[] = /*@__PURE__*/ Object.entries({
  records,
  collections,
  indexes,
  transactions,
  "fan-out": fanOut,
  claiming,
  ordering,
}).flatMap(([area, checks]) => Object.entries(checks).map(([name, run]) => ({ name: `${area}: ${name}`, run })));
