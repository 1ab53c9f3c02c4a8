// A process that sends one post to many inboxes in one of three ways, and reports the time and the memory it took.
import { createPrivateKey, hash, sign } from "node:crypto";
import { once } from "node:events";
import { promisify } from "node:util";
import { generateKeyPair } from "fedloom/signatures";

export interface Errand {
  readonly sender: "bare" | "fedify" | "fedloom";
  /** For fedloom, a database that has the followers; the others are given their ids. */
  readonly followers: string | readonly string[];
  /** The inboxes that will answer. */
  readonly expected: number;
  /** Whether to collect garbage and weigh what is left, which spoils the timing. */
  readonly weighed: boolean;
}

export interface Report {
  readonly ms: number;
  readonly cpuMs: number;
  /** The most resident memory, garbage included. */
  readonly peakMegabytes: number;
  /** The most that was resident, less the heap's garbage and free space, at ten collections spread over the run. */
  readonly liveMegabytes: number;
}

/** Gets ready, and gives the part to be timed. */
type Sender = (errand: Errand) => Promise<() => Promise<unknown>>;

const ACTOR: string = "https://home.example/users/alice";
const CONTENT: string = `<p>${"The beans are up, and the slugs know. ".repeat(20)}</p>`;

/** The floor: a signature on the thread pool and a POST on a kept connection, with nothing stored or checked. */
const bare: Sender = async ({ followers }) => {
  const { Agent } = await import("undici");
  const agent = new Agent();
  const key = createPrivateKey((await generateKeyPair("rsa")).privateKey);
  const body = Buffer.from(JSON.stringify({ type: "Create", actor: ACTOR, object: { content: CONTENT } }).padEnd(2000));
  const digest = `SHA-256=${hash("sha256", body, "base64")}`;
  const queue = followers[Symbol.iterator]();
  const work = async (): Promise<void> => {
    for (const follower of queue) {
      const { origin, host, pathname: path } = new URL(`${follower}/inbox`);
      const date = new Date().toUTCString();
      const text = `(request-target): post ${path}\nhost: ${host}\ndate: ${date}\ndigest: ${digest}`;
      const signed = (await promisify(sign)("sha256", Buffer.from(text), key)).toString("base64");
      const signature = `keyId="${ACTOR}#key",headers="(request-target) host date digest",signature="${signed}"`;
      const response = await agent.request({
        origin,
        path,
        method: "POST",
        headers: { date, digest, signature },
        body,
      });
      await response.body.dump();
    }
  };
  return () => Promise.all(Array.from({ length: 64 }, work));
};

/** Fedify's fastest way: no queue, and every request at once. */
const fedify: Sender = async ({ followers }) => {
  const { createFederation, MemoryKvStore } = await import("@fedify/fedify");
  const { Create, Note } = await import("@fedify/vocab");
  const { fedifyKeys } = await import("../fedify-keys.js");
  const { id: keyId, privateKey } = await fedifyKeys(await generateKeyPair("rsa"), `${ACTOR}#key`);
  const federation = createFederation<undefined>({ kv: new MemoryKvStore(), allowPrivateAddress: true });
  const context = federation.createContext(new URL("/", ACTOR), undefined);
  const recipients = [...followers].map((id) => ({ id: new URL(id), inboxId: new URL(`${id}/inbox`) }));
  const create = new Create({
    id: new URL(`${ACTOR}/1`),
    actor: new URL(ACTOR),
    object: new Note({ content: CONTENT }),
  });
  return () => context.sendActivity({ keyId, privateKey }, recipients, create, { immediate: true });
};

/** From `send` until the last healthy inbox has answered: the commit, the fan-out and the queue's own writes count. */
const fedloom: Sender = async ({ followers, expected }) => {
  const { Note, PUBLIC } = await import("fedloom");
  const { openHome } = await import("./fixture.js");
  const { promise: finished, log } = countDeliveries(expected);
  const { server, alice } = await openHome(String(followers), { log });
  server.start();
  return () =>
    Promise.all([server.send(alice, Note.create({ content: CONTENT, to: PUBLIC, cc: alice.followers })), finished]);
};

function weigh(): void {
  // What lies outside the heap is read first: just after a collection, the freed pages are still resident.
  const { rss, heapTotal } = process.memoryUsage();
  globalThis.gc?.();
  live = Math.max(live, rss - heapTotal + process.memoryUsage().heapUsed);
}

function countDeliveries(expected: number): { promise: Promise<void>; log: (entry: { event: string }) => void } {
  let [delivered, finish] = [0, (): void => {}];
  const promise = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const log = ({ event }: { event: string }): void => {
    if (event !== "delivery-done") return;
    if (++delivered % (expected / 10) === 0 && errand.weighed) weigh();
    if (delivered === expected) finish();
  };
  return { promise, log };
}

let [peak, live]: [number, number] = [0, 0];
const [errand] = (await once(process, "message")) as [Errand];
const send: () => Promise<unknown> = await { bare, fedify, fedloom }[errand.sender](errand);
const [start, cpuAtStart] = [performance.now(), process.cpuUsage()];
setInterval(() => {
  peak = Math.max(peak, process.memoryUsage.rss());
}, 50);
await send();
const { user, system } = process.cpuUsage(cpuAtStart);
const report: Report = {
  ms: performance.now() - start,
  cpuMs: (user + system) / 1000,
  peakMegabytes: peak / 2 ** 20,
  liveMegabytes: live / 2 ** 20,
};
process.send?.(report, () => process.exit());
