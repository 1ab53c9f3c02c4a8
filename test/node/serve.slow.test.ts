import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { Follow } from "fedloom";
import { createListener } from "fedloom/node";
import { createActor } from "fedloom/pub";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runCli, temporaryFolder } from "../support/cli.js";
import { listen } from "../support/listen.js";
import { proxyTo } from "../support/reverse-proxy.js";
import { startServe } from "../support/serve.js";
import { storeKinds, temporaryLocation } from "../support/stores.js";

const ORIGIN = "https://plot.example";
const NOTE = JSON.stringify({ type: "Note", content: "Hello" });
const flagsFor = (db = temporaryLocation(), origin = ORIGIN) => ["--origin", origin, "--db", db];
const headersFor = (token: string) => ({
  "content-type": "application/activity+json",
  authorization: `Bearer ${token}`,
});

async function addActor(flags: string[], ...more: string[]) {
  const result = await runCli(["actor", "add", "ada", ...flags, "--json", ...more]);
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return JSON.parse(result.stdout);
}

const postTo = (address: string, outbox: string, token: string, body = NOTE) =>
  fetch(address + new URL(outbox).pathname, { method: "POST", headers: headersFor(token), body });

test.each(storeKinds)("on %s, it accepts a follow, delivers a client's post, and stops at SIGTERM", async (kind) => {
  let peerListener: ReturnType<typeof createListener>;
  const peerOrigin = await listen((incoming, outgoing) => peerListener(incoming, outgoing));
  const peer = await createActor({ origin: peerOrigin, database: ":memory:", allowPrivateNetwork: true });
  peerListener = createListener(peer);
  onTestFinished(() => peer.stop());
  const origin = await proxyTo(() => server.address);
  const flags = flagsFor(temporaryLocation(kind), origin);
  const server = await startServe([...flags, "--allow-private-network"]);
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(server.log).toContainEqual(expect.objectContaining({ event: "no-accounts" }));
  expect((await fetch(`${origin}/health`)).status).toBe(200);

  const ada = await addActor(flags);
  const bob = await peer.accounts.add({ name: "bob" });
  await peer.send(bob, Follow.create({ object: ada.id, to: ada.id }));
  await peer.drain();
  await vi.waitUntil(() => peer.count(bob, "following"), { timeout: 60_000 });
  const body = JSON.stringify({ type: "Note", content: "Hello", to: `${ada.id}/followers` });
  const created = (await postTo(origin, ada.outbox, ada.token, body)).headers.get("location");
  expect(await vi.waitUntil(() => peer.get(created), { timeout: 60_000 })).toMatchObject({ type: "Create" });

  server.signal("SIGTERM");
  expect(await server.exited).toBe(0);
  expect(server.log.slice(-2).map(({ event }) => event)).toEqual(["stopping", "stopped"]);
});

test("tokens are kept hashed, can be renewed, and each refusal is one line of the log", async () => {
  const db = temporaryLocation();
  const flags = flagsFor(db);
  const ada = await addActor(flags, "--type", "Service", "--display-name", "Ada <3");
  expect(Object.keys(ada)).toEqual(["id", "inbox", "outbox", "token"]);
  const renewed = (await runCli(["actor", "token", "ada", ...flags])).stdout.trim();
  const stored = [db, `${db}-wal`]
    .filter(existsSync)
    .map((file) => readFileSync(file, "latin1"))
    .join();
  expect([ada.id, ada.token, renewed].map((text) => stored.includes(text))).toEqual([true, false, false]);
  const env = { FEDLOOM_ORIGIN: ORIGIN, FEDLOOM_DB: db };
  expect((await runCli(["actor", "list"], { env })).stdout).toBe(`@ada@plot.example\t${ada.id}\n`);

  const server = await startServe(flags);
  expect(await (await fetch(`${server.address}/users/ada`)).json()).toMatchObject({ type: "Service", name: "Ada <3" });
  expect((await postTo(server.address, ada.outbox, renewed)).status).toBe(201);
  expect((await postTo(server.address, ada.outbox, ada.token)).status).toBe(401);
  server.signal("SIGINT");
  expect(await server.exited).toBe(0);
  expect(server.log.filter(({ level }) => level !== "info")).toMatchObject([
    { event: "refused", method: "POST", status: 401, code: expect.any(String), message: expect.any(String) },
  ]);
  expect(JSON.stringify(server.log)).not.toContain(ada.token);
});

test("a request in hand at SIGTERM is answered", async () => {
  const flags = flagsFor();
  const ada = await addActor(flags);
  const server = await startServe(flags);
  const headers = { ...headersFor(ada.token), expect: "100-continue" };
  const posting = request(`${server.address}/users/ada/outbox`, { method: "POST", headers });
  await once(posting, "continue");
  server.signal("SIGTERM");
  await server.logged("stopping");
  server.signal("SIGTERM");
  expect((await once(posting.end(NOTE), "response"))[0].statusCode).toBe(201);
  expect(await server.exited).toBe(0);
});

test("--app brings vocabularies, options, callbacks and a tear-down, and cannot keep the process alive", async () => {
  const cwd = temporaryFolder();
  const source = `
    const report = (event, value) => console.error(JSON.stringify({ event, value }));
    const definition = { iri: "https://garden.example/ns#Water", name: "Water", parents: () => [Activity] };
    const Water = defineType(definition);
    export const vocabularies = [{ name: "garden", iri: "https://garden.example/ns", namespace: "https://garden.example/ns#",
      prefix: "garden", types: [Water], properties: [] }];
    export const options = { paths: { actor: "/@{name}" }, data: "the app's data" };
    export default (actor) => {
      actor.outbox.on(Water, (_, { data }) => report("watered", data));
      setInterval(() => {}, 1000);
      return () => report("torn-down");
    };`;
  const from = (path: string) => JSON.stringify(new URL(`../../runtime/${path}`, import.meta.url));
  const imports = `import { Activity } from ${from("index.ts")}; import { defineType } from ${from("codegen/v1.ts")};`;
  writeFileSync(join(cwd, "my app.mjs"), imports + source);
  const flags = [...flagsFor(), "--app", join(cwd, "my app.mjs")];
  const ada = await addActor(flags);
  expect(ada.id).toBe(`${ORIGIN}/@ada`);

  const server = await startServe(flags);
  const water = JSON.stringify({ type: "https://garden.example/ns#Water", object: "https://plot.example/fern" });
  expect((await postTo(server.address, ada.outbox, ada.token, water)).status).toBe(201);
  expect(await server.logged("watered")).toMatchObject({ value: "the app's data" });
  server.signal("SIGTERM");
  await server.logged("torn-down");
  expect(await server.exited).toBe(0);
});

describe("a mistake gets a message and no stack trace", () => {
  async function expectFailure(args: string[], status: number, message: RegExp) {
    const result = await runCli(args);
    expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
  }

  test("a port in use", async () => {
    const { port } = new URL(await listen(() => {}));
    await expectFailure(["serve", ...flagsFor(), "--port", port], 1, /the port is in use\. \[cannot-listen\]/);
  });

  test("a name that is taken", async () => {
    const flags = flagsFor();
    await addActor(flags);
    await expectFailure(["actor", "add", "Ada", ...flags], 1, /\[name-taken\]/);
  });

  test("an origin without a scheme, which leaves no database behind", async () => {
    const db = temporaryLocation();
    await expectFailure(["serve", ...flagsFor(db, "plot.example")], 1, /\[invalid-origin\]/);
    expect(existsSync(db)).toBe(false);
  });

  test.each([
    [["--port", "80a"], /A port is a whole number/],
    [["--host", ""], /Give an address/],
  ])("%j", (flags, message) => expectFailure(["serve", ...flagsFor(), ...flags], 2, message));
});
