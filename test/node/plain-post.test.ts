import { request as httpRequest } from "node:http";
import { createInstance } from "fedloom/instance";
import { createListener, createMiddleware } from "fedloom/node";
import { expect, it, vi } from "vitest";
import { createWorld, TYPE } from "../pub/world.js";
import { listen } from "../support/listen.js";

/** Sends a request that was signed for the server's origin to the loopback port on which it listens. */
async function relay(origin: string, request: Request) {
  const { method, headers, url } = request;
  return fetch(origin + new URL(url).pathname, { method, headers, body: await request.arrayBuffer() });
}

it.each([undefined, createInstance])("an inbox takes a POST from Node without making a Request", async (create) => {
  const { server, alice, carol, items } = await createWorld({ create });
  const origin = await listen(createListener(server));
  await carol.send(alice, carol.create());
  const activity = carol.create();
  const signed = await carol.request(alice, activity);
  const made = [];
  vi.stubGlobal("Request", new Proxy(Request, { construct: (real, given) => made.push(given) && new real(...given) }));
  const response = await relay(origin, signed).finally(vi.unstubAllGlobals);
  expect([response.status, made]).toEqual([202, []]);
  expect((await items(alice, "inbox"))[0]).toBe(activity.id);
});

it("hooks still get the request and the middleware's data", async () => {
  const seen = [];
  const beforeInbox = (_activity, { request, data }) => void seen.push([request.headers.get("content-type"), data]);
  const authenticate = ({ request }, standard) => seen.push(request.method) && standard();
  const { server, alice, carol } = await createWorld({ beforeInbox, authenticate });
  const middleware = createMiddleware(server, { data: ({ url }) => url });
  const origin = await listen((incoming, outgoing) => middleware(incoming, outgoing, () => outgoing.end()));
  expect((await relay(origin, await carol.request(alice, carol.create()))).status).toBe(202);
  expect(seen).toEqual(["POST", [TYPE, "/users/alice/inbox"]]);
});

it("an application that wraps fetch sees every request", async () => {
  const { server, alice, carol } = await createWorld();
  const origin = await listen(createListener({ ...server, fetch: async () => new Response(null, { status: 418 }) }));
  expect((await relay(origin, await carol.request(alice, carol.create()))).status).toBe(418);
});

it("a forged POST is refused, and so is one that grows past the limit", async () => {
  const { server, alice, carol } = await createWorld({ limits: { bodyBytes: 2000 } });
  const origin = await listen(createListener(server));
  const { headers } = await carol.request(alice, carol.create());
  const forged = await relay(
    origin,
    new Request(alice.inbox, { method: "POST", headers, body: JSON.stringify(carol.create()) }),
  );
  expect(forged.status).toBe(401);
  const status = await new Promise((resolve) => {
    const chunked = httpRequest(`${origin}/inbox`, { method: "POST", headers: { "content-type": TYPE } });
    chunked.on("response", (response) => resolve(response.resume().statusCode)).write("x".repeat(1500));
    chunked.end("x".repeat(1500));
  });
  expect(status).toBe(413);
});
