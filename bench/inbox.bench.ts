import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { createFederation, MemoryKvStore } from "@fedify/fedify";
import { Create, Person } from "@fedify/vocab";
import { generateKeyPair, type KeyPair, signRequest } from "fedloom/signatures";
import { openSqlite } from "fedloom/sqlite";
import type { Figure } from "./measure.js";
import { closeHome, inFolder, ORIGIN, openHome } from "./server/fixture.js";

const ACTIVITY_JSON: string = "application/activity+json";
const STREAMS: string = "https://www.w3.org/ns/activitystreams";
const ALICE: string = `${ORIGIN}/users/alice`;
const ROUNDS: number = 8;
const WARM_UP_ROUNDS: number = 2;

interface Contestant {
  readonly perRound: number;
  handle(request: Request): Promise<Response>;
  /** How many activities have had their effect. */
  applied(): Promise<number>;
  close?(): Promise<void>;
}

/** Serves the sender's actor, which each contestant fetches once. */
async function serveSender({ publicKey }: KeyPair): Promise<[Server, string]> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const id = `http://127.0.0.1:${(server.address() as AddressInfo).port}/users/bob`;
  const key = { id: `${id}#main-key`, owner: id, publicKeyPem: publicKey };
  const actor = {
    "@context": [STREAMS, "https://w3id.org/security/v1"],
    type: "Person",
    id,
    inbox: `${id}/inbox`,
    publicKey: key,
  };
  server.on("request", (_, response) => response.setHeader("content-type", ACTIVITY_JSON).end(JSON.stringify(actor)));
  return [server, id];
}

/** A new public post that mentions Alice, in the shape that Mastodon sends. */
function signedCreate(actor: string, { privateKey }: KeyPair): Promise<Request> {
  const id = `${actor}/statuses/${Date.now()}${Math.floor(Math.random() * 1e9)}`;
  const shared = { published: new Date().toISOString(), to: [`${STREAMS}#Public`], cc: [`${actor}/followers`, ALICE] };
  const content = `<p><a href="${ALICE}" class="u-url mention">@alice</a> ${"The beans are up, and the slugs know. ".repeat(5)}</p>`;
  const tag = [{ type: "Mention", href: ALICE, name: "@alice@home.example" }];
  const note = {
    id,
    type: "Note",
    url: id,
    attributedTo: actor,
    ...shared,
    sensitive: false,
    content,
    contentMap: { en: content },
    attachment: [],
    tag,
  };
  const context = [STREAMS, { sensitive: "as:sensitive", toot: "http://joinmastodon.org/ns#" }];
  const body = JSON.stringify({
    "@context": context,
    id: `${id}/activity`,
    type: "Create",
    actor,
    ...shared,
    object: note,
  });
  const request = new Request(`${ALICE}/inbox`, { method: "POST", headers: { "content-type": ACTIVITY_JSON }, body });
  return signRequest(request, { key: privateKey, keyId: `${actor}#main-key`, spec: "cavage" });
}

async function fedloom(file: string, synchronous: "normal" | "full", perRound: number): Promise<Contestant> {
  const home = await openHome(await openSqlite(file, { synchronous }));
  const { server, alice } = home;
  return {
    perRound,
    handle: (request) => server.fetch(request),
    applied: () => server.count(alice, "inbox"),
    close: () => closeHome(home),
  };
}

/** With its in-memory store, no queue, and a listener that only counts. */
function fedify(perRound: number): Contestant {
  let heard = 0;
  const federation = createFederation<undefined>({ kv: new MemoryKvStore(), allowPrivateAddress: true });
  federation
    .setActorDispatcher("/users/{identifier}", (context, name) => {
      return new Person({ id: context.getActorUri(name), inbox: context.getInboxUri(name) });
    })
    .setKeyPairsDispatcher(() => []);
  federation.setInboxListeners("/users/{identifier}/inbox", "/inbox").on(Create, () => void heard++);
  return {
    perRound,
    handle: (request) => federation.fetch(request, { contextData: undefined }),
    applied: async () => heard,
  };
}

/** The mean milliseconds of a request, so that checkpoints count. Requests go one at a time, and contestants take turns. */
async function race(contestants: readonly Contestant[], next: () => Promise<Request>): Promise<number[]> {
  const means = contestants.map(() => 0);
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [index, { perRound, handle }] of contestants.entries()) {
      const requests = await Promise.all(Array.from({ length: perRound }, next));
      const start = performance.now();
      for (const request of requests) await handle(request);
      if (round >= 0) means[index] = (means[index] ?? 0) + (performance.now() - start) / perRound / ROUNDS;
    }
  }
  for (const { perRound, applied, close } of contestants) {
    const [count, sent] = [await applied(), perRound * (ROUNDS + WARM_UP_ROUNDS)];
    if (count !== sent) throw new Error(`Only ${count} of ${sent} activities were applied.`);
    await close?.();
  }
  return means;
}

export function run(): Promise<Figure[]> {
  return inFolder(async (file) => {
    const keys = await generateKeyPair("rsa");
    const [sender, actor] = await serveSender(keys);
    const contestants = [
      await fedloom(file("normal.db"), "normal", 1000),
      await fedloom(file("full.db"), "full", 200),
      fedify(100),
    ];
    const [normal = 0, full = 0, theirs = 0] = await race(contestants, () => signedCreate(actor, keys));
    sender.close().closeAllConnections();
    const figure = (setting: string, ours: number): Figure => ({
      name: `A signed Create, committed to SQLite on disk with synchronous=${setting}, times Fedify's speed in memory`,
      value: theirs / ours,
      detail: `${ours.toFixed(3)} ms, against ${theirs.toFixed(2)} ms`,
    });
    return [{ ...figure("NORMAL (the default)", normal), atLeast: 10 }, figure("FULL", full)];
  });
}
