import type { RequestListener } from "node:http";
import { Client } from "fedloom/client";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../support/listen.js";
import { EX, json, read } from "./read-support.js";

describe("a context named by URL", () => {
  const remote = { "@context": { Class: "http://www.w3.org/2002/07/owl#Class" } };
  const using = (url: string) => json({ "@context": url, "@id": `${EX}Kiln`, "@type": "Class", "rdfs:comment": "Hot" });

  const local = { fetchContexts: new Client({ allowPrivateNetwork: true }) };
  const reasonsOf = async (inputs, options) => (await read(inputs, options)).diagnostics.map(({ message }) => message);

  async function serve(listener: RequestListener) {
    const paths: unknown[] = [];
    const origin = await listen((request, response) => {
      paths.push(request.url);
      listener(request, response);
    });
    return { url: `${origin}/context`, paths };
  }

  test("is downloaded only when asked, and once", async () => {
    const { url, paths } = await serve((_, response) => response.end(JSON.stringify(remote)));
    const { diagnostics } = await read([using(url)]);
    expect(diagnostics).toMatchObject([
      { severity: "warning", code: "context-not-loaded", suggestion: expect.stringContaining("--fetch-contexts") },
    ]);
    expect(paths).toEqual([]);
    expect((await read([using(url), using(url)], local)).facts).toContain("ex:Kiln a owl:Class");
    expect(paths).toEqual(["/context"]);
  });

  test("is found through a page's Link header", async () => {
    const { url } = await serve((request, response) => {
      if (request.url === "/real") response.end(JSON.stringify(remote));
      else response.setHeader("link", '</real>; rel="alternate"; type="application/ld+json"').end("<html>");
    });
    expect((await read([using(url)], local)).facts).toContain("ex:Kiln a owl:Class");
  });

  test.each([
    [404, "{}", "404"],
    [200, "{}", "no @context"],
    [200, "<html>", "Invalid JSON"],
    [200, " ".repeat(5 << 20), "longer than"],
  ])("is a warning when the answer is bad (%#)", async (status, body, reason) => {
    const { url } = await serve((_, response) => response.writeHead(status).end(body));
    const { diagnostics } = await read([using(url)], local);
    expect(diagnostics).toMatchObject([{ code: "context-not-loaded", message: expect.stringContaining(reason) }]);
  });

  test("is not asked for at a private address, unless that is allowed", async () => {
    const { url, paths } = await serve((_, response) => response.end(JSON.stringify(remote)));
    const reasons = await reasonsOf([using(url)], { fetchContexts: new Client() });
    expect([reasons, paths]).toEqual([[expect.stringContaining("127.0.0.1 is not a public address")], []]);
  });

  test("is asked for with TLS where plain HTTP is refused", async () => {
    const asked = [];
    async function fetch({ url }: Request) {
      asked.push(url);
      return Response.json(remote);
    }
    const { facts } = await read([using("http://kiln.example/context")], { fetchContexts: new Client({ fetch }) });
    expect([facts[0], asked]).toEqual(["ex:Kiln a owl:Class", ["https://kiln.example/context"]]);
  });

  test("is given up after 15 seconds", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const { url } = await serve(() => vi.advanceTimersByTime(15_000));
    expect(await reasonsOf([using(url)], local)).toEqual([expect.stringContaining("no complete answer came within")]);
  });

  test("is one of 32 at most", async () => {
    const { url, paths } = await serve((_, response) => response.end(JSON.stringify(remote)));
    const inputs = Array.from({ length: 33 }, (_, index) => using(`${url}/${index}`));
    expect(await reasonsOf(inputs, local)).toEqual([expect.stringContaining("a run downloads 32 at most")]);
    expect(paths).toHaveLength(32);
  });

  test("is taken from the given files when the URL is relative", async () => {
    const { facts } = await read([using("./context.jsonld"), json(remote, "dir/context.jsonld")]);
    expect(facts).toEqual(["ex:Kiln a owl:Class", 'ex:Kiln rdfs:comment "Hot"']);
  });
});
