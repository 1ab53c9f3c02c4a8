import { generateKeyPairSync } from "node:crypto";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { Client } from "../../runtime/client/client.js";
import { DeliveryWorker } from "../../runtime/pub/delivery/worker.js";
import { outgoing, SENDER } from "../../runtime/testing/contract/support.js";
import { listen } from "../support/listen.js";
import { openStore } from "../support/stores.js";

export const keys = generateKeyPairSync("rsa", {
  modulusLength: 2048,
  publicKeyEncoding: { type: "spki", format: "pem" },
  privateKeyEncoding: { type: "pkcs8", format: "pem" },
});

export const until = (condition) => vi.waitFor(condition, { timeout: 90_000, interval: 10 });

/** A server of inboxes. `answer` gives a status, or a status and headers, or handles the response itself. */
export async function startPeer(answer = (_post, _response) => 202) {
  const posts = [];
  const sockets = new Set();
  const origin = await listen(async (request, response) => {
    sockets.add(request.socket);
    const post = { path: request.url, headers: request.headers, body: await text(request).catch(() => "") };
    posts.push(post);
    const [status, headers, body] = [await answer(post, response)].flat();
    if (typeof status === "number") response.writeHead(status, headers).end(body);
  });
  return { origin, inbox: `${origin}/inbox`, posts, sockets, bodies: () => posts.map(({ body }) => body) };
}

/** A worker with a real client, whose clock is ahead of the real one by what `skip` has been given. */
export async function createWorker({ database = undefined, ...options } = {}) {
  database ??= await openStore();
  const client = new Client({ allowPrivateNetwork: true });
  const log = [];
  let skipped = 0;
  const now = options.now ?? (() => Date.now() + skipped);
  const worker = new DeliveryWorker({
    store: database.deliveries,
    client,
    signerOf: async () => ({ keyId: `${SENDER}#key`, key: keys.privateKey }),
    findInboxes: async (recipient) => [`${recipient}/inbox`],
    log: (entry) => log.push(entry),
    now,
    ...options,
  });
  onTestFinished(() => worker.stop().then(() => client.close()));
  return {
    worker,
    database,
    log,
    skip(ms) {
      skipped += ms;
    },
    async enqueue(activity, rest) {
      await database.transaction((tx) => tx.enqueue(outgoing(activity, rest)));
      worker.wake();
    },
    summary: () => database.deliveries.summary(now()),
  };
}
