import { test } from "vitest";
import { firstReleaseView } from "../support/first-release-view.js";
import { DATABASE_URL, openStore, temporarySchema } from "../support/stores.js";
import { play } from "./model.js";

const seeds = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 2) }, (_, index) => index + 2);

test.each(seeds)("no reader sees a forbidden or a deleted text in the long history of seed %d", (seed) =>
  play(seed, { length: 150, checkEvery: 30, openDatabase: () => openStore() }),
);

test("no reader sees a forbidden or a deleted text on a store of the first release", () =>
  play(100, { length: 120, checkEvery: 40, openDatabase: async () => firstReleaseView(await openStore()) }));

test.runIf(DATABASE_URL)("no reader sees a forbidden or a deleted text on PostgreSQL", () =>
  play(200, { length: 80, checkEvery: 40, openDatabase: () => openStore(temporarySchema()) }),
);
