import type { Server } from "../../server.js";
import type { Change } from "../../store/commit.js";
import type { AnyValue } from "../../values/fields.js";
import type { TransactionContext } from "../api.js";
import { readerOf } from "./reader.js";
import { Writer } from "./writer.js";

/**
 * Gives an application's code the operations of an open transaction. `activity` is the one in hand, if any. Changes
 * that the code did not wait for are waited for here, and an error in one of those fails the transaction.
 */
export async function withTransactionContext<Result>(
  outer: Server,
  change: Change,
  activity: AnyValue | undefined,
  work: (context: TransactionContext<unknown>) => Result | Promise<Result>,
): Promise<Result> {
  const writer = new Writer(outer, change, activity);
  const unfinished = new Set<Promise<unknown>>();
  function tracked<Value>(operation: Promise<Value>): Promise<Value> {
    const forget = (): boolean => unfinished.delete(operation);
    unfinished.add(operation);
    operation.then(forget, forget);
    return operation;
  }
  const context: TransactionContext<unknown> = {
    ...readerOf(writer.server),
    data: outer.data,
    now: outer.clock.now(),
    transaction: change.tx,
    add: (...given) => tracked(writer.add(...given)),
    remove: (...given) => tracked(writer.remove(...given)),
    edit: (...given) => tracked(writer.edit(...given)),
    send: (...given) => tracked(writer.send(...given)),
    store: (...given) => tracked(writer.store(...given)),
    schedule: (...given) => tracked(writer.schedule(...given)),
    unschedule: (...given) => tracked(writer.unschedule(...given)),
  };
  try {
    const result = await work(context);
    while (unfinished.size > 0) await Promise.all(unfinished);
    if (writer.failure) throw writer.failure.error;
    return result;
  } finally {
    // Nothing may still be writing when the transaction rolls back.
    while (unfinished.size > 0) await Promise.allSettled(unfinished);
  }
}
