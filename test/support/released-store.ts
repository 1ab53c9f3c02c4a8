import { expect } from "vitest";

// The members of `Database` and `Transaction` in the first release. These lists never change.
const READS = ["getDocuments", "getEntry", "getEntries", "countEntries", "findActor", "findActorByToken"];
const WRITES = [
  "insertDocument",
  "putDocument",
  "addEntry",
  "removeEntry",
  "putActor",
  "mark",
  "putTask",
  "finishTask",
];
const QUEUE = ["fanOut", "claim", "renew", "settle", "message", "actorsAt", "retry", "summary", "list", "prune"];

const only = (source, names, call = (run) => run()) =>
  Object.fromEntries(names.map((name) => [name, (...given) => call(() => source[name](...given))]));

/** A store as one written against the first release is: it has no later member, and takes one call at a time. */
export function asReleasedStore(database) {
  function asReleasedTransaction(tx) {
    let isBusy = false;
    return only(tx, [...READS, ...WRITES, "enqueue", "saveAddress"], async (run) => {
      expect(isBusy, "Two calls were made at once in one transaction.").toBe(false);
      isBusy = true;
      return run().finally(() => {
        isBusy = false;
      });
    });
  }
  return {
    ...only(database, [...READS, "takeTasks", "prune", "close"]),
    deliveries: only(database.deliveries, QUEUE),
    transaction: (work, locks) => database.transaction((tx) => work(asReleasedTransaction(tx)), locks),
  };
}
