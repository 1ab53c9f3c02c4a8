import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import express from "express";
import { createListener, createMiddleware } from "fedloom/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../support/listen.js";

const serve = (fetch, options = {}) => listen(createListener({ fetch }, options));
const echo = async (request) => new Response(await request.arrayBuffer());
const post = (url, body) => fetch(url, { method: "POST", body, headers: { "content-type": "application/json" } });

function open(origin) {
  const socket = connect(Number(new URL(origin).port), "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  return socket.setEncoding("utf8");
}

function exchange(origin, ...lines) {
  const socket = open(origin);
  socket.write([...lines, "Connection: close", "", ""].join("\r\n"));
  return text(socket);
}

describe("createListener", () => {
  test("carries a body's bytes both ways", async () => {
    const bytes = Buffer.alloc(300_000, "\u00ff\u0000é\r\n", "latin1");
    const response = await post(await serve(echo), bytes);
    expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
  });

  test("keeps the status, and repeated headers in both directions", async () => {
    const origin = await serve(async (request) => {
      const cookies = ["a=1", "b=2"].map((cookie) => ["set-cookie", cookie]);
      return new Response(request.headers.get("authorization"), { status: 418, headers: cookies });
    });
    const answer = await exchange(origin, "GET / HTTP/1.1", "Host: a", "Authorization: one", "Authorization: two");
    expect(answer).toMatch(/^HTTP\/1.1 418 .*set-cookie: a=1\r\nset-cookie: b=2.*one, two/s);
  });

  test.each([
    ["/a%2Fb?page=%201", "plot.example", "http://plot.example/a%2Fb?page=%201"],
    ["//other.example/inbox", "plot.example", "http://plot.example//other.example/inbox"],
    ["http://other.example/inbox?x", "plot.example", "http://plot.example/inbox?x"],
    ["/inbox", "plot.example/admin?", "http://plot.example/inbox"],
  ])("reads the target %s on the host %s", async (target, host, url) => {
    const origin = await serve(async (request) => new Response(`<${request.url}>`));
    expect(await exchange(origin, `GET ${target} HTTP/1.1`, `Host: ${host}`)).toContain(`<${url}>`);
  });

  test.each([
    ["TRACE / HTTP/1.1", "Host: a"],
    ["OPTIONS * HTTP/1.1", "Host: a"],
    ["GET / HTTP/1.1", "Host: [::"],
  ])("answers 400 to %s with %s", async (line, host) => {
    expect(await exchange(await serve(echo), line, host)).toMatch(/^HTTP\/1.1 400 /);
  });

  test("answers 500 to an error, and reports it to the application alone", async () => {
    const onError = vi.fn();
    const response = await fetch(await serve(() => Promise.reject(new Error("secret")), { onError }));
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain("secret");
    expect(onError).toHaveBeenCalledExactlyOnceWith(new Error("secret"));
  });

  const refuseAfterOneChunk = async (request) => {
    const reader = request.body?.getReader();
    await reader?.read();
    await reader?.cancel();
    return new Response(null, { status: reader ? 413 : 204 });
  };

  test("refuses a body that has hardly begun to arrive", async () => {
    const socket = open(await serve(refuseAfterOneChunk));
    socket.write("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1000000000\r\n\r\nthe start");
    expect((await once(socket, "data"))[0]).toMatch(/^HTTP\/1.1 413 /);
  });

  test("discards the rest of a refused body, and serves the next request on the connection", async () => {
    const head = "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 3000000\r\n\r\n";
    const answer = await exchange(
      await serve(refuseAfterOneChunk),
      `${head}${"x".repeat(3e6)}GET / HTTP/1.1`,
      "Host: a",
    );
    expect(answer).toMatch(/^HTTP\/1.1 413 .*HTTP\/1.1 204 /s);
  });

  test("a body that is cut off is an error, never a shorter body", async () => {
    let reading: Promise<unknown>;
    const origin = await serve(async (request) => {
      reading = request.text().catch((error) => error);
      socket.destroy();
      await reading;
      return new Response("too late");
    });
    const socket = open(origin);
    socket.write("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\nthe start");
    await once(socket, "close");
    expect(await reading).toMatchObject({ code: "request-aborted" });
  });
});

describe("createMiddleware", () => {
  const body = '{ "spaced" :  "\\u0041" }';

  test("passes a request on with its body unread", async () => {
    const app = express().use(createMiddleware({ handle: async () => undefined }), express.json());
    app.post("/", (request, response) => response.json(request.body));
    expect(await (await post(await listen(app), body)).json()).toEqual({ spaced: "A" });
  });

  test("sees the whole path under a router, and the application's data", async () => {
    const handle = async (request, data) => new Response(`${new URL(request.url).pathname} ${data}`);
    const app = express().use("/ap", createMiddleware({ handle }, { data: (request) => request.baseUrl }));
    expect(await (await fetch(`${await listen(app)}/ap/inbox`)).text()).toBe("/ap/inbox /ap");
  });

  test.each([
    ["rawBody", express.json({ verify: (request, _, bytes) => Object.assign(request, { rawBody: bytes }) })],
    ["body", express.raw({ type: "*/*" })],
  ])("takes the bytes that a parser kept in %s", async (_, parser) => {
    const app = express().use(parser, createMiddleware({ handle: echo }));
    expect(await (await post(await listen(app), body)).text()).toBe(body);
  });

  test("says so when a parser has thrown the bytes away", async () => {
    const app = express().use(express.json(), createMiddleware({ handle: echo }));
    app.use((error, _request, response, _next) => response.status(500).send(error.code));
    expect(await (await post(await listen(app), body)).text()).toBe("body-already-read");
  });
});
