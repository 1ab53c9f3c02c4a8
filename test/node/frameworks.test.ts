import { getRequestListener } from "@hono/node-server";
import express from "express";
import { Follow, serialize } from "fedloom";
import { createActor } from "fedloom/pub";
import { createRemoteActor, RecordingTransport } from "fedloom/testing";
import { afterAll, describe, expect, test, vi } from "vitest";
import { createApp as expressApp } from "../../examples/frameworks/express.js";
import { createApp as fastifyApp } from "../../examples/frameworks/fastify.js";
import { createApp as honoApp } from "../../examples/frameworks/hono.js";
import { listen } from "../support/listen.js";
import { proxyTo } from "../support/reverse-proxy.js";

const LISTENERS = {
  Express: expressApp,
  Fastify: async (actor) => (await fastifyApp(actor).ready()).routing,
  Hono: (actor) => getRequestListener(honoApp(actor).fetch, { overrideGlobalObjects: false }),
};

/** Gives a `fetch` that takes public URLs, and reaches the server through a proxy. */
async function behindProxy(listener) {
  const upstream = await listen(listener);
  const proxy = await proxyTo(() => upstream);
  return async (request: Request) => {
    const { pathname, search } = new URL(request.url);
    const body = request.body && (await request.arrayBuffer());
    return fetch(proxy + pathname + search, { method: request.method, headers: request.headers, body });
  };
}

const post = (url, body, type = "application/json") =>
  new Request(url, { method: "POST", body, headers: { "content-type": type } });

const onError = vi.fn();
const transport = new RecordingTransport();
const actor = await createActor({ origin: "https://plot.example", database: ":memory:", transport, onError });
const bot = await actor.accounts.add({ name: "bot" });
const alice = await createRemoteActor({ transport });
afterAll(() => actor.stop());

describe.each(Object.entries(LISTENERS))("%s behind a proxy", (name, listenerOf) => {
  test("verifies a signature over the very bytes that were sent", async () => {
    const send = await behindProxy(await listenerOf(actor));
    const follow = Follow.create({ id: `${alice.id}/${name}`, actor: alice.id, object: bot.id, summary: "Grüße" });
    const body = JSON.stringify(serialize(follow), null, "\t").replace("ü", "\\u00fc");
    const signed = await alice.sign(post(bot.inbox, body));
    expect((await send(new Request(signed.clone(), { body: `${body} ` }))).status).toBe(401);
    expect((await send(signed)).status).toBe(202);
    expect(await actor.get(follow.id)).toMatchObject({ summary: "Grüße" });
  });

  test("serves the actor under its public id, and passes other requests on", async () => {
    const send = await behindProxy(await listenerOf(actor));
    const get = (accept) => send(new Request(bot.id, { headers: { accept } }));
    expect(await (await get("application/activity+json")).json()).toMatchObject({ id: bot.id, inbox: bot.inbox });
    expect(await (await get("text/html")).text()).toBe("The page of bot");
    expect(await (await send(post("https://plot.example/echo", '{ "a": 1 }'))).json()).toEqual({ a: 1 });
  });

  test("answers 413 to a body past the limit", async () => {
    const origin = await listen(await listenerOf(actor));
    const response = await fetch(post(`${origin}/inbox`, " ".repeat(3e6), "application/activity+json"));
    expect(response.status).toBe(413);
  });
});

test("behind a body parser, the sender is told to try again and the application is told why", async () => {
  const origin = await listen(express().use(express.json(), expressApp(actor)));
  expect((await fetch(post(`${origin}/inbox`, "{}"))).status).toBe(500);
  expect(onError).toHaveBeenCalledWith(expect.objectContaining({ code: "body-already-read" }));
});
