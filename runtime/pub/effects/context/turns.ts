import type { Database, Transaction } from "../../database.js";

/** Runs tasks one after the other, as a transaction requires, in whatever way they are started. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }
}

/** A database whose reads and writes all go through one open transaction, each in its turn. */
export function databaseWithin(database: Database, tx: Transaction, turns: Turns): Database {
  return {
    getDocuments: (ids) => turns.take(() => tx.getDocuments(ids)),
    getEntry: (collection, item) => turns.take(() => tx.getEntry(collection, item)),
    getEntries: (collection, range) => turns.take(() => tx.getEntries(collection, range)),
    countEntries: (collection) => turns.take(() => tx.countEntries(collection)),
    findActor: (address) => turns.take(() => tx.findActor(address)),
    findActorByToken: (tokenHash) => turns.take(() => tx.findActorByToken(tokenHash)),
    transaction: (work) => turns.take(() => work(tx)),
    deliveries: database.deliveries,
    takeTasks: (now, until, limit) => database.takeTasks(now, until, limit),
    prune: (now) => database.prune(now),
    close: () => database.close(),
  };
}
