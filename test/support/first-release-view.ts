const READS = ["getDocuments", "getEntry", "getEntries", "countEntries", "findActor", "findActorByToken"];
const WRITES = "insertDocument putDocument addEntry removeEntry putActor mark putTask finishTask enqueue saveAddress";
const QUEUE = "fanOut claim renew settle message actorsAt retry summary list prune";

const only = (target, names) => Object.fromEntries(names.map((name) => [name, target[name].bind(target)]));

/** A database with only the methods that the first release asked of one. */
export function firstReleaseView(database) {
  return {
    ...only(database, [...READS, "takeTasks", "prune", "close"]),
    deliveries: only(database.deliveries, QUEUE.split(" ")),
    transaction: (work, locks) => database.transaction((tx) => work(only(tx, [...READS, ...WRITES.split(" ")])), locks),
  };
}
