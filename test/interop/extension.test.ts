import { Follow, PUBLIC } from "fedloom";
import { expect, test } from "vitest";
import * as garden from "../../examples/garden/generated/index.js";
import { eventually, postAsClient, startLiveActor } from "../support/live-actor.js";

const water = {
  "@context": ["https://www.w3.org/ns/activitystreams", { g: "https://garden.example/ns#" }],
  type: "g:Water",
  "g:litres": 1.5,
  object: { type: "g:Plant", "g:species": "Ocimum basilicum" },
};

/** Ada on one server, and her follower Grace on another. */
async function neighbours(senderOptions) {
  const [home, abroad] = await Promise.all([
    startLiveActor(senderOptions),
    startLiveActor({ registry: garden.registry }),
  ]);
  const [ada, grace] = await Promise.all([home.accounts.add({ name: "ada" }), abroad.accounts.add({ name: "grace" })]);
  await abroad.send(grace, Follow.create({ object: ada.id }));
  await eventually(async () => expect(await abroad.count(grace, "following")).toBe(1));
  return { abroad, ada, grace };
}

test.each([
  ["knows the vocabulary", { registry: garden.registry }],
  ["has never heard of it", {}],
])("a client's Water reaches a typed callback on another server, when its own server %s", async (_name, options) => {
  const { abroad, ada, grace } = await neighbours(options);
  const calls = [];
  abroad.inbox.on(garden.Water, (activity, { accounts }) => calls.push({ activity, accounts }));

  const id = await postAsClient(ada, { ...water, to: PUBLIC, cc: ada.followers });
  await eventually(() => expect(calls).toHaveLength(1));
  const [{ activity, accounts }] = calls;
  expect(activity).toMatchObject({ id, actor: [ada.id], litres: 1.5, object: [{ species: "Ocimum basilicum" }] });
  expect(garden.Plant.is(activity.object[0])).toBe(true);
  expect(accounts).toMatchObject([{ id: grace.id }]);
});
