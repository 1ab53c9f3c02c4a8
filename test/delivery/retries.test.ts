import { expect, test } from "vitest";
import { FetchError } from "../../runtime/client/errors.js";
import { verifyMessage } from "../../runtime/signatures/index.js";
import { createWorker, keys, startPeer } from "./support.js";

const START = Date.UTC(2027, 0, 1);
const HOUR = 3_600_000;

/** A worker whose clock stands still until `next` moves it to when the first pending delivery is due. */
async function stepping(options = {}) {
  const clock = { time: START };
  const setup = await createWorker({ now: () => clock.time, ...options });
  const first = async () => (await setup.database.deliveries.list(1))[0];
  return { ...setup, clock, first };
}

test("a delivery is signed, and carries the very bytes", async () => {
  const { worker, enqueue } = await createWorker();
  const peer = await startPeer();
  await enqueue(' {"é" :1}', { inboxes: [peer.inbox] });
  expect(await worker.drain()).toMatchObject({ delivered: 1, pending: 0, failed: 0 });
  const [{ headers, body }] = peer.posts;
  expect(body).toBe(' {"é" :1}');
  const message = { method: "POST", url: peer.inbox, headers, body: new TextEncoder().encode(body) };
  expect(await verifyMessage(message, { key: keys.publicKey })).toMatchObject({ verified: true });
});

test.each([
  ...[200, 202, 204].map((status) => [status, "delivered"]),
  ...[400, 403, 404, 410, 422, 501].map((status) => [status, "failed"]),
  ...[301, 401, 408, 429, 500, 502, 503].map((status) => [status, "pending"]),
])("status %i leaves a delivery %s", async (status, state) => {
  const { worker, enqueue } = await stepping();
  await enqueue("m", { inboxes: [(await startPeer(() => status)).inbox] });
  expect(await worker.drain()).toMatchObject({ delivered: 0, failed: 0, pending: 0, [state]: 1 });
});

test("retries start within seconds, double with jitter, end after two days, and can be started again", async () => {
  const { worker, enqueue, clock, first, database } = await stepping();
  let status = 500;
  const peer = await startPeer(() => status);
  await enqueue("m", { inboxes: [peer.inbox] });
  const waits = [];
  while ((await worker.drain()).pending > 0) {
    waits.push((await first()).at - clock.time);
    clock.time += waits.at(-1);
  }
  const ratios = waits.map((wait, index) => wait / Math.min(2000 * 2 ** index, 4 * HOUR));
  expect(ratios.filter((ratio) => ratio < 0.75 || ratio > 1.251)).toEqual([]);
  expect(new Set(ratios).size).toBeGreaterThan(waits.length / 2);
  expect((clock.time - START) / HOUR).toSatisfy((hours) => hours >= 48 && hours <= 53);
  expect(await first()).toMatchObject({ state: "failed", error: "HTTP 500", attempts: peer.posts.length });

  status = 202;
  await database.deliveries.retry(clock.time);
  expect(await worker.drain()).toMatchObject({ delivered: 1, failed: 0 });
});

test.each([
  ["120", 120_000],
  [new Date(START + 90_000).toUTCString(), 90_000],
])("Retry-After: %s is honoured, for the whole host", async (header, wait) => {
  const { worker, enqueue, clock } = await stepping();
  const peer = await startPeer(() => (peer.posts.length === 1 ? [429, { "retry-after": header }] : 202));
  await enqueue("m", { inboxes: [peer.inbox, `${peer.origin}/other`] });
  await worker.drain();
  clock.time += wait - 1;
  expect(await worker.drain()).toMatchObject({ delivered: 0 });
  clock.time += 1;
  expect(await worker.drain()).toMatchObject({ delivered: 2 });
});

test.each([
  ["soon", 2500],
  ["-5", 2500],
  ["9".repeat(400), 48 * HOUR],
])("a Retry-After that makes no sense is bounded (%#)", async (header, most) => {
  const { worker, enqueue, first } = await stepping();
  await enqueue("m", { inboxes: [(await startPeer(() => [503, { "retry-after": header }])).inbox] });
  await worker.drain();
  expect((await first()).at - START).toSatisfy((wait) => wait >= 1500 && wait <= most);
});

test("the breaker spares a dead host, probes it within a minute, and lets the backlog go when it answers", async () => {
  const { worker, enqueue, clock } = await stepping();
  let status = 502;
  const peer = await startPeer(() => status);
  await enqueue("m", { inboxes: Array.from({ length: 40 }, (_, index) => `${peer.origin}/${index}`) });
  await worker.drain();
  expect(peer.posts).toHaveLength(5);
  for (let probes = 1; probes <= 10; probes++) {
    clock.time += 30_000;
    await worker.drain();
    expect(peer.posts).toHaveLength(5 + probes);
  }
  status = 202;
  clock.time += 30_000;
  expect(await worker.drain()).toMatchObject({ delivered: 40 });
});

test("a 410 names the actors behind the inbox, and is retried if the application could not be told", async () => {
  const told = [];
  const onGone = (gone) => {
    if (told.push(gone) === 1) throw new Error("Not now.");
  };
  const { worker, enqueue, database, clock } = await stepping({ onGone });
  const { origin, inbox } = await startPeer(() => 410);
  const actor = `${origin}/bob`;
  await database.transaction((tx) => tx.saveAddress({ actor, inbox }));
  await enqueue("m", { recipients: [actor] });
  expect(await worker.drain()).toMatchObject({ pending: 1 });
  clock.time += 3000;
  expect(await worker.drain()).toMatchObject({ failed: 1 });
  expect(told[1]).toEqual({ sender: "https://home.example/alice", inbox, actors: [actor] });
});

test("a look-up is retried or given up like a delivery", async () => {
  const peer = await startPeer();
  const told = [];
  let isUp = false;
  const findInboxes = async (recipient) => {
    if (recipient.endsWith("gone")) throw new FetchError("gone", recipient, "it is gone.", { status: 410 });
    if (!isUp) throw new FetchError("timeout", recipient, "it is slow.");
    return [peer.inbox];
  };
  const { worker, enqueue, clock } = await stepping({ findInboxes, onGone: ({ actors }) => told.push(...actors) });
  await enqueue("m", { recipients: [`${peer.origin}/slow`, `${peer.origin}/gone`] });
  expect(await worker.drain()).toMatchObject({ pending: 1, failed: 1 });
  isUp = true;
  clock.time += 3000;
  expect(await worker.drain()).toMatchObject({ delivered: 1, pending: 0 });
  expect(told).toEqual([`${peer.origin}/gone`]);
});

test("a refusal keeps the peer's reason, without its control characters", async () => {
  const { worker, enqueue, first, log } = await stepping();
  const { inbox } = await startPeer(() => [400, {}, "bad\r\n\0\u001b[2Jsignature"]);
  await enqueue("m", { inboxes: [inbox] });
  await worker.drain();
  const error = "HTTP 400: bad [2Jsignature";
  expect(await first()).toMatchObject({ error });
  expect(log).toEqual([{ level: "warn", event: "delivery-failed", activity: "m", target: inbox, attempt: 1, error }]);
});

test("finished deliveries and expired marks are pruned as time passes", async () => {
  const pruned = [];
  const { worker, enqueue, clock, summary } = await stepping({ prune: async (now) => pruned.push(now) });
  await enqueue("m", { inboxes: [(await startPeer()).inbox] });
  await worker.drain();
  clock.time += 2 * HOUR;
  await worker.drain();
  expect(await summary()).toMatchObject({ delivered: 0 });
  expect(pruned).toEqual([START, START + 2 * HOUR]);
});
