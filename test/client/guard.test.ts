import { once } from "node:events";
import { createServer } from "node:net";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { Client, type ClientOptions, isPublicAddress } from "fedloom/client";
import { describe, expect, onTestFinished, test } from "vitest";
import { isPrivateAddress } from "../../runtime/client/address.js";
import { listen } from "../support/listen.js";

describe("the address check, as a pure function", () => {
  test.each([
    ...["0.0.0.0", "10.1.2.3", "100.64.0.1", "127.0.0.1", "169.254.1.1", "172.31.0.1", "192.168.0.1", "192.0.2.1"],
    ...["198.18.0.1", "224.0.0.1", "240.0.0.1", "255.255.255.255", "010.0.0.1", "127.1", "2130706433", "", "name"],
    ...["::", "::1", "fe80::1", "fe80::1%eth0", "fc00::1", "fec0::1", "ff02::1", "2001:db8::1", "2001::1", "4000::1"],
    ...["::7f00:1", "::ffff:0:a00:1", "64:ff9b:1::808:808"],
  ])("%j is not public", (address) => expect(isPublicAddress(address)).toBe(false));

  test.each(["93.184.215.14", "172.32.0.1", "2a01:4f8::1"])("%s is public", (address) => {
    expect(isPublicAddress(address)).toBe(true);
  });

  test("mapped, NAT64 and 6to4 forms are judged as the address that they hold", () => {
    const first = fc.oneof(fc.constantFrom(0, 10, 127, 240), fc.nat(255));
    const property = fc.property(first, fc.nat(255), fc.nat(255), fc.nat(255), (a, b, c, d) => {
      const v4 = `${a}.${b}.${c}.${d}`;
      const hex = `${(a * 256 + b).toString(16)}:${(c * 256 + d).toString(16)}`;
      const forms = [`::ffff:${v4}`, `::ffff:${hex}`, `64:ff9b::${hex}`, `2002:${hex}::1`];
      expect(forms.map(isPublicAddress)).toEqual(forms.map(() => isPublicAddress(v4)));
    });
    fc.assert(property, { seed: 9, numRuns: 300 });
  });

  test("the private network leaves out link-local addresses", () => {
    expect(["127.0.0.1", "::1", "10.0.0.1", "169.254.1.1", "fe80::1"].filter(isPrivateAddress)).toHaveLength(3);
  });
});

/** A port of ours that only counts who connects. */
async function tripwire() {
  const seen = { connections: 0 };
  const server = createServer((socket) => {
    seen.connections++;
    socket.destroy();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return { seen, port: server.address().port };
}

const loopback = async () => ["127.0.0.1"];

describe.each<[string, ClientOptions]>([
  ["undici", {}],
  ["the global fetch", { fetch }],
])("the guard over %s", (_name, engine) => {
  const clientWith = (options: ClientOptions = {}) => {
    const client = new Client({ resolve: loopback, ...engine, ...options });
    onTestFinished(() => client.close());
    return client;
  };
  const local = (options: ClientOptions = {}) => clientWith({ allowPrivateNetwork: true, ...options });

  test.each(["127.0.0.1", "2130706433", "0x7f.1", "localhost", "[::ffff:127.0.0.1]"])("refuses %s", async (host) => {
    const { seen, port } = await tripwire();
    await expect(clientWith().get(`https://${host}:${port}/`)).rejects.toMatchObject({ code: "private-address" });
    expect(seen.connections).toBe(0);
  });

  test("checks each redirect", async () => {
    const { seen, port } = await tripwire();
    const origin = await listen((_, response) =>
      response.writeHead(302, { location: `http://127.0.0.1:${port}/` }).end(),
    );
    let checks = 0;
    const client = local({ allowAddress: () => checks++ === 0 });
    await expect(client.get(origin)).rejects.toMatchObject({ code: "private-address" });
    expect([checks, seen.connections]).toEqual([2, 0]);
  });

  test("caps redirects", async () => {
    let requests = 0;
    const origin = await listen((_, response) => response.writeHead(302, { location: `/${++requests}` }).end());
    await expect(local({ maxRedirects: 2 }).get(origin)).rejects.toMatchObject({ code: "too-many-redirects" });
    expect(requests).toBe(3);
  });

  test("caps the time of a body that never ends, and heeds a signal", async () => {
    const origin = await listen((_, response) => void response.write("{"));
    await expect(local({ timeoutMs: 100 }).get(origin)).rejects.toMatchObject({ code: "timeout", transient: true });
    for (const signal of [AbortSignal.timeout(20), AbortSignal.abort()]) {
      await expect(local().get(origin, { signal })).rejects.toMatchObject({ code: "aborted" });
    }
  });

  test("caps a document's bytes, and cuts a POST's answer short", async () => {
    const origin = await listen((_, response) => void response.writeHead(202).write("x".repeat(5000)));
    const client = local({ maxBytes: 1000 });
    await expect(client.get(origin)).rejects.toMatchObject({ code: "response-too-large" });
    const { status, body } = await client.post(origin, new Uint8Array(1));
    expect([status, body.length]).toEqual([202, 1000]);
  });

  test.each([
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
    ["deflate", deflateSync],
    ["Deflate", deflateRawSync],
    ["gzip, br", (text: string) => brotliCompressSync(gzipSync(text))],
  ])("unpacks %s, within the same cap", async (coding, pack) => {
    const packed = pack("x".repeat(50_000));
    const origin = await listen((_, response) => response.writeHead(200, { "content-encoding": coding }).end(packed));
    expect((await local().get(origin)).body).toHaveLength(50_000);
    await expect(local({ maxBytes: 1000 }).get(origin)).rejects.toMatchObject({ code: "response-too-large" });
  });

  test("reports a dropped connection as worth retrying", async () => {
    const origin = await listen((request) => void request.socket.destroy());
    await expect(local().post(origin, new Uint8Array(1))).rejects.toMatchObject({ transient: true });
  });
});

test("on Node the client asks for the codings that it can unpack, and unpacks an error page as far as it goes", async () => {
  const client = new Client({ allowPrivateNetwork: true });
  const origin = await listen(({ url, headers }, response) => {
    const packed = gzipSync(`${headers["accept-encoding"]}`);
    response.writeHead(Number(url?.slice(1)), { "content-encoding": "gzip" }).end(packed.subarray(0, -4));
  });
  expect(new TextDecoder().decode((await client.get(`${origin}/500`)).body)).toBe("gzip, deflate, br");
  await expect(client.get(`${origin}/200`)).rejects.toMatchObject({ code: "invalid-document" });
});

describe("names", () => {
  test("are checked at each connection, and the socket goes to the address that was checked", async () => {
    const hosts: unknown[] = [];
    const origin = await listen((request, response) => {
      hosts.push(request.headers.host);
      response.writeHead(200, { connection: "close" }).end();
    });
    const url = origin.replace("127.0.0.1", "peer.test");
    let lookups = 0;
    const resolve = () => loopback().finally(() => lookups++);
    const client = new Client({ allowPrivateNetwork: true, resolve, allowAddress: () => lookups === 1 });
    expect((await client.get(url)).status).toBe(200);
    await expect(client.get(url)).rejects.toMatchObject({ code: "private-address", transient: false });
    expect(hosts).toEqual([new URL(url).host]);
  });

  test("that resolve to loopback are refused by default", async () => {
    const { seen, port } = await tripwire();
    const url = `https://peer.test:${port}/`;
    const unused = async () => expect.unreachable();
    for (const options of [{}, { fetch: unused }]) {
      const client = new Client({ resolve: loopback, ...options });
      await expect(client.get(url)).rejects.toMatchObject({ code: "private-address" });
      await expect(client.get(url.replace("https", "http"))).rejects.toMatchObject({ code: "insecure-url" });
    }
    expect(seen.connections).toBe(0);
  });

  test("that do not resolve are remembered for the whole host, though not for a POST", async () => {
    let lookups = 0;
    let now = 0;
    const resolve = () => Promise.reject(new Error(`no such name, ${++lookups}`));
    const client = new Client({ resolve, now: () => now });
    const failing = (call: Promise<unknown>) => expect(call).rejects.toMatchObject({ code: "unreachable" });
    await failing(client.fetchObject("https://peer.test/1"));
    await failing(client.fetchObject("https://peer.test/2"));
    expect(lookups).toBe(1);
    await failing(client.post("https://peer.test/inbox", new Uint8Array(1)));
    now += 10_000;
    await failing(client.fetchObject("https://peer.test/2"));
    expect(lookups).toBe(3);
  });
});

test("connections are kept alive", async () => {
  const ports = new Set();
  const origin = await listen((request, response) => {
    ports.add(request.socket.remotePort);
    response.end();
  });
  const client = new Client({ allowPrivateNetwork: true });
  for (let count = 0; count < 20; count++) await client.post(origin, new Uint8Array(10));
  expect(ports.size).toBeLessThanOrEqual(2);
  await client.close();
});
