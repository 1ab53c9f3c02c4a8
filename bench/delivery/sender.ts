// A process that sends one post to many inboxes without fedloom, in one of two ways.
import { createPrivateKey, hash, sign } from "node:crypto";
import { once } from "node:events";
import { promisify } from "node:util";
import { generateKeyPair } from "fedloom/signatures";
import { CONTENT, Stopwatch } from "./stopwatch.js";

export interface Errand {
  readonly sender: "bare" | "fedify";
  readonly followers: readonly string[];
}

/** Gets ready, and gives the part to be timed. That tells the stopwatch of each inbox that has answered. */
type Sender = (errand: Errand) => Promise<(stopwatch: Stopwatch) => Promise<unknown>>;

const ACTOR: string = "https://home.example/users/alice";

/** The floor: a signature on the thread pool and a POST on a kept connection, with nothing stored or checked. */
const bare: Sender = async ({ followers }) => {
  const { Agent } = await import("undici");
  const agent = new Agent();
  const key = createPrivateKey((await generateKeyPair("rsa")).privateKey);
  const body = Buffer.from(JSON.stringify({ type: "Create", actor: ACTOR, object: { content: CONTENT } }).padEnd(2000));
  const digest = `SHA-256=${hash("sha256", body, "base64")}`;
  const queue = followers[Symbol.iterator]();
  const work = async (stopwatch: Stopwatch): Promise<void> => {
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
      stopwatch.count();
    }
  };
  return (stopwatch) => Promise.all(Array.from({ length: 64 }, () => work(stopwatch)));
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

const [errand] = (await once(process, "message")) as [Errand];
const send: Awaited<ReturnType<Sender>> = await { bare, fedify }[errand.sender](errand);
const stopwatch: Stopwatch = new Stopwatch(errand.followers.length);
await send(stopwatch);
process.send?.(stopwatch.report(), () => process.exit());
