import { describe, expect, test } from "vitest";
import { storeContract } from "../../runtime/testing/store-contract.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";

describe.each(storeKinds)("%s", (kind) => {
  for (const { name, run } of storeContract) {
    test(name, async () => run(await openStore(temporaryLocation(kind))));
  }
});

test("the contract fails a store that forgets the ordering key", async () => {
  const database = await openStore();
  const transaction = database.transaction.bind(database);
  database.transaction = (work) =>
    transaction((tx) => {
      const enqueue = tx.enqueue.bind(tx);
      tx.enqueue = (outgoing) => enqueue({ ...outgoing, orderingKey: outgoing.activity });
      return work(tx);
    });
  const check = storeContract.find(({ name }) => name.startsWith("ordering:"));
  await expect(check.run(database)).rejects.toMatchObject({ code: "ERR_ASSERTION" });
});
