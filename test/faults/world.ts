import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { Note, PUBLIC } from "fedloom";
import { createActor } from "fedloom/pub";
import { signMessage } from "fedloom/signatures";
import { expect, onTestFinished } from "vitest";
import { keyOf } from "../../runtime/pub/store/collections.js";
import { times } from "../../runtime/testing/contract/support.js";
import { keys, startPeer, until } from "../delivery/support.js";
import { listen } from "../support/listen.js";
import { openStore } from "../support/stores.js";
import { ORIGIN } from "./processes.js";

const JSON_TYPE = { "content-type": "application/activity+json" };
const STREAMS = "https://www.w3.org/ns/activitystreams";

const FAULTS = {
  hang: () => undefined,
  reset: (response) => void response.socket?.resetAndDestroy(),
  429: () => [429, { "retry-after": "0" }],
  500: () => 500,
};

/** A follower's server, which misbehaves at seeded moments. */
async function startFollower(seed) {
  const usual = times(60, () => "accept");
  const answers = [
    ...Object.keys(FAULTS),
    ...fc.sample(fc.constantFrom(...usual, "reset", 429, 500, 500), { seed, numRuns: 2000 }),
  ];
  const accepted = [];
  const peer = await startPeer(({ body }, response) => {
    // A request whose sender was killed halfway has no body.
    if (body === "") return 400;
    const fault = FAULTS[answers.shift()];
    if (fault) return fault(response);
    accepted.push(JSON.parse(body).object);
    return 202;
  });
  return { ...peer, accepted };
}

async function startBob() {
  const origin = await listen((_, response) => response.writeHead(200, JSON_TYPE).end(JSON.stringify(actor)));
  const id = `${origin}/bob`;
  const publicKey = { id: `${id}#key`, owner: id, publicKeyPem: keys.publicKey };
  const actor = {
    "@context": [STREAMS, "https://w3id.org/security/v1"],
    type: "Person",
    id,
    inbox: `${id}/inbox`,
    publicKey,
  };
  return id;
}

/**
 * Alice's server, seen from outside. Bob posts to her inbox, and her client edits two notes. Like real senders, each
 * repeats a request until it is acknowledged. `addresses` are where the server listens now: Bob posts to all at once.
 */
export async function createWorld(location) {
  const database = await openStore(location);
  const home = await createActor({ origin: ORIGIN, database });
  const alice = await home.accounts.add({ name: "alice" });
  const followers = await Promise.all([1, 2].map(startFollower));
  await database.transaction(async (tx) => {
    for (const { origin, inbox } of followers) {
      await tx.addEntry(keyOf("followers", alice.id), { item: origin, public: true });
      await tx.saveAddress({ actor: origin, inbox });
    }
  });
  const notes = times(2, (index) => ({ id: `${alice.id}/objects/${index}`, version: 0 }));
  for (const { id } of notes)
    await home.send(alice, Note.create({ id, content: "0", to: PUBLIC, cc: alice.followers }));
  const bob = await startBob();
  const world = { addresses: [], acknowledged: 0, refusals: [], load, verify };
  const posts = [];
  let [isLoading, isOver, loops] = [false, false, []];
  onTestFinished(() => {
    [isLoading, isOver] = [false, true];
  });

  async function insist(addressesOf, url, headers, body) {
    const attempt = async (address) => {
      const response = await fetch(address + new URL(url).pathname, { method: "POST", headers, body });
      const text = await response.text();
      if (!response.ok) world.refusals.push(`${response.status} ${text}`);
      return response.ok;
    };
    const attemptAll = () => Promise.all(addressesOf().map((address) => attempt(address).catch(() => false)));
    while (!isOver && !(await attemptAll()).includes(true)) await setTimeout(25);
    world.acknowledged++;
  }

  async function post() {
    const id = `${bob}/posts/${posts.length}`;
    posts.push(id);
    const object = { id: `${id}/note`, type: "Note", attributedTo: bob, to: alice.id, content: "Hello" };
    const body = Buffer.from(
      JSON.stringify({ "@context": STREAMS, id, type: "Create", actor: bob, to: alice.id, object }),
    );
    const message = { method: "POST", url: alice.inbox, headers: JSON_TYPE, body };
    const signature = await signMessage(message, { key: keys.privateKey, keyId: `${bob}#key`, spec: "cavage" });
    await insist(() => world.addresses, alice.inbox, { ...JSON_TYPE, ...signature }, body);
  }

  async function edit(note) {
    const object = { id: note.id, content: String(++note.version) };
    const body = JSON.stringify({ "@context": STREAMS, type: "Update", to: PUBLIC, cc: alice.followers, object });
    const inTurn = () => [world.addresses[note.version % world.addresses.length]];
    await insist(inTurn, alice.outbox, { ...JSON_TYPE, authorization: `Bearer ${alice.token}` }, body);
  }

  function load() {
    isLoading = true;
    loops = [post, post, ...notes.map((note) => () => edit(note))].map(async (act) => {
      for (; isLoading; await setTimeout(30)) await act();
    });
  }

  /** Ends the load, and checks that all of it was applied exactly once, and delivered at least once, in order. */
  async function verify() {
    isLoading = false;
    await Promise.all(loops);
    const echoesIn = (objects) => objects.flatMap(({ content }) => content.match(/(?<=^echo ).*/) ?? []).sort();
    await until(async () => {
      for (const { accepted } of followers) expect(new Set(echoesIn(accepted)).size).toBe(posts.length);
      expect(await database.deliveries.summary(Date.now())).toMatchObject({ fanningOut: 0, pending: 0, failed: 0 });
    });
    expect(world.refusals.filter((refusal) => !refusal.startsWith("5"))).toEqual([]);
    expect(await home.count(alice, "inbox")).toBe(posts.length);
    const sent = [];
    for await (const id of home.items(alice, "outbox")) sent.push((await home.get(id)).object[0]);
    expect(echoesIn(sent)).toEqual(posts.toSorted());
    for (const { accepted } of followers) {
      for (const { id, version } of notes) {
        const versions = accepted.filter((object) => object.id === id).map(({ content }) => Number(content));
        const withoutRepeats = versions.filter((one, index) => one !== versions[index - 1]);
        expect(withoutRepeats).toEqual(times(version + 1, (index) => index));
      }
    }
  }

  return world;
}

/** Waits until the server has acknowledged some more requests. */
export async function progress(world, requests) {
  const goal = world.acknowledged + requests;
  await until(() => expect(world.acknowledged, world.refusals.at(-1)).toBeGreaterThanOrEqual(goal));
}
