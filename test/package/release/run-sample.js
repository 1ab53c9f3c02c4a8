// Runs one compiled sample of the first release's manual, after giving it what it `declare`s. Usage: NAME
import assert from "node:assert/strict";
import dns from "node:dns";
import { mkdirSync, writeFileSync } from "node:fs";
import { Server } from "node:net";
import { Create, Note, Person, PUBLIC, serialize } from "fedloom";
import { createActor } from "fedloom/pub";
import { generateKeyPair, signRequest } from "fedloom/signatures";
import { openSqlite } from "fedloom/sqlite";
import { createRemoteActor, FakeClock, RecordingTransport } from "fedloom/testing";
import { vocabulary } from "./out/garden/index.js";

const [name] = process.argv.slice(2);

// The samples name made-up hosts and a fixed port. No host is looked up, and a server takes a free port on loopback.
dns.promises.lookup = (host) => Promise.reject(new Error(`A sample tried to reach ${host}.`));
const { listen } = Server.prototype;
Server.prototype.listen = function () {
  return listen.call(this, 0, "127.0.0.1", () => console.log("listening"));
};

const clock = new FakeClock(new Date());
const transport = new RecordingTransport();
const actor = await createActor({ origin: "https://bot.example", database: ":memory:", clock, transport });
const bot = await actor.accounts.add({ name: "bot" });
const profile = Person.create({ outbox: "https://social.example/outbox" });
const ann = await createRemoteActor({ transport, clock, handle: "ann@social.example", profile });
const outbox = { id: "https://social.example/outbox", type: "OrderedCollection", orderedItems: [`${ann.id}/posts/1`] };
transport.serve(ann.id, ({ url }) =>
  url === outbox.id ? Response.json(outbox, { headers: { "content-type": "application/activity+json" } }) : undefined,
);

const note = Note.create({ content: "Hello", to: PUBLIC });
const activity = serialize(Create.create({ id: `${ann.id}/posts/1`, actor: ann.id, object: note }));
const body = JSON.stringify(activity);
const keyId = "https://sender.example/ada#main-key";
// Integrity proofs are made with Ed25519, and all else here with RSA.
const { privateKey, publicKey } = await generateKeyPair(name === "docs-signatures.md.143" ? "ed25519" : "rsa");
const posting = () => new Request("https://receiver.example/inbox", { method: "POST", body });
const signed = await signRequest(posting(), { key: privateKey, keyId });

mkdirSync("public", { recursive: true });
const item = "<item><title>Hi</title><link>https://blog.example/hi</link></item>";
writeFileSync("public/index.xml", `<rss version="2.0"><channel><title>Blog</title>${item}</channel></rss>`);

Object.assign(globalThis, {
  ...{ actor, bot, alice: ann, clock, transport, activity, keyId, privateKey, publicKey, key: privateKey },
  body: name === "docs-signatures.md.103" ? Buffer.from(body) : body,
  archive: Buffer.from(body),
  request: await ann.sign(posting()),
  incoming: { method: "POST", url: "/inbox", headers: Object.fromEntries(signed.headers) },
  inboxes: ["https://receiver.example/inbox"],
  garden: vocabulary,
  forge: (await import("./out/examples/forge/generated/index.js")).vocabulary,
  loadContext: (url) => assert.fail(`${url} is bundled.`),
  openEmptyStore: () => openSqlite(":memory:"),
});

await import(`./out/${name}.js`);
await actor.drain();
for (const { type } of ann.received) console.log(`delivered ${type}`);
await actor.stop();
// Ends the samples that serve for ever. One that uses node:test sets its exit code when it has nothing left to do.
if (!name.startsWith("docs-testing")) setImmediate(() => process.exit());
