import { createHash, sign } from "node:crypto";
import { digestBody, SignatureError, signMessage, signRequest, verifyMessage, verifyRequest } from "fedloom/signatures";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ed25519, keyId, p256, post, requestOf, rsa, signed, withHeaders } from "./fixtures.js";

const key = rsa.publicKey;
const get = { method: "GET", url: "https://receiver.example/outbox?page=2" };
const MINUTE = 60_000;
const outcome = async (message, options = {}) => (await verifyMessage(message, { key, ...options })).code ?? "verified";
const edit = (message, name, from, to) => withHeaders(message, { [name]: message.headers[name].replace(from, to) });

/** Signs whatever headers a message has, as another server might. */
function signedByHand(message, algorithm = "rsa-sha256", hash = "sha256") {
  const headers = { host: "receiver.example", date: new Date().toUTCString(), ...message.headers };
  const lines = Object.entries({ "(request-target)": "post /inbox?page=1", ...headers });
  const text = Buffer.from(lines.map((line) => line.join(": ")).join("\n"), "latin1");
  const value = sign(hash, text, rsa.privateKey).toString("base64");
  const names = lines.map(([name]) => name).join(" ");
  const signature = `keyId="${keyId}", algorithm="${algorithm}", headers="${names}", signature="${value}"`;
  return withHeaders(message, { ...headers, signature });
}

describe.each(["cavage", "rfc9421"])("%s", (spec) => {
  test.each([
    ["rsa-v1_5-sha256", rsa],
    ["rsa-pss-sha512", rsa],
    ["ed25519", ed25519],
    ["ecdsa-p256-sha256", p256],
  ])("a Request signed with %s verifies, and every body stays readable", async (algorithm, pair) => {
    const original = requestOf(post);
    const request = await signRequest(original, { key: pair.privateKey, keyId, spec, algorithm });
    expect(await verifyRequest(request, { key: pair.publicKey })).toMatchObject({ verified: true, keyId, spec });
    expect([await request.text(), await original.text()]).toEqual([post.body, post.body]);
    await expect(verifyRequest(request, { key })).rejects.toMatchObject({ code: "body-already-read" });
  });

  test("a digest computed once stands in for the body", async () => {
    const options = { key: rsa.privateKey, keyId, spec, created: 0 };
    const digest = await digestBody(post.body);
    expect(await signMessage({ ...post, body: undefined, digest }, options)).toEqual(await signMessage(post, options));
  });

  test("the digest is checked against the bytes, before any key is looked for", async () => {
    const find = vi.fn();
    const message = await signed(post, { spec });
    expect(await outcome({ ...message, body: `${post.body} ` }, { key: find })).toBe("wrong-digest");
    expect(await outcome({ ...message, body: undefined }, { key: find })).toBe("wrong-digest");
    expect(await outcome({ ...(await signed(get, { spec })), body: "added" })).toBe("insufficient-coverage");
    expect(find).not.toHaveBeenCalled();
  });

  test("the target, the host and the digest must each be covered", async () => {
    const all =
      spec === "cavage"
        ? ["(request-target)", "host", "date", "digest"]
        : ["@method", "@path", "@query", "@authority", "content-digest"];
    expect(await outcome(await signed(post, { spec, components: all }))).toBe("verified");
    for (const omitted of all) {
      const message = await signed(post, { spec, components: all.filter((name) => name !== omitted) });
      expect(await outcome(message), omitted).toBe("insufficient-coverage");
      expect(await outcome(message, { required: [] }), omitted).toBe("verified");
    }
    expect(await outcome(await signed(post, { spec }), { required: ["Accept"] })).toBe("insufficient-coverage");
  });

  test("the age is bounded, by a clock and a window that can be set", async () => {
    const created = Date.UTC(2030, 0, 1);
    const message = await signed(post, { spec, created });
    const after = (minutes, options) => outcome(message, { now: () => created + minutes * MINUTE, ...options });
    expect([await after(65), await after(-60)]).toEqual(["verified", "verified"]);
    for (const result of [after(66), after(-61), after(2, { maxAgeSeconds: 60 }), after(-1, { maxAheadSeconds: 5 })]) {
      expect(await result).toBe("expired-signature");
    }
    const brief = await signed(post, { spec, created, expires: created + MINUTE });
    expect(await outcome(brief, { now: created + MINUTE })).toBe("verified");
    expect(await outcome(brief, { now: created + 2 * MINUTE })).toBe("expired-signature");
  });

  test("the configured origin replaces what a proxy wrote, and no other server's request passes", async () => {
    const message = await signed(post, { spec });
    const proxied = withHeaders({ ...message, url: "http://app:3000/inbox?page=1" }, { host: "app:3000" });
    expect(await outcome(proxied)).toBe("bad-signature");
    expect(await outcome(proxied, { origin: "https://receiver.example" })).toBe("verified");
    expect(await outcome(message, { origin: "https://third.example" })).toBe("bad-signature");
    expect(await outcome({ ...message, url: "/inbox?page=1" })).toBe("verified");
  });

  test("a resolver is asked for a fresh key only when its cached one fails", async () => {
    const refetch = vi.fn(() => key);
    const resolver = (cached) =>
      async function* () {
        yield cached;
        yield refetch();
      };
    const message = await signed(post, { spec });
    expect(await outcome(message, { key: resolver(key) })).toBe("verified");
    expect(refetch).not.toHaveBeenCalled();
    expect(await outcome(message, { key: resolver(ed25519.publicKey) })).toBe("verified");
    expect(await outcome(message, { key: () => undefined })).toBe("unknown-key");
    expect(await outcome(message, { key: () => "not a key" })).toBe("unknown-key");
    await expect(outcome(message, { key: () => Promise.reject(new Error("store down")) })).rejects.toThrow(
      "store down",
    );
  });

  test("a failure carries the text that was signed, as a result or as an error", async () => {
    const message = await signed(post, { spec });
    const { signedText } = await verifyMessage(message, { key });
    expect(signedText).toContain("/inbox?page=1");
    const failure = { code: "bad-signature", keyId, signedText };
    expect(await verifyMessage(message, { key: p256.publicKey })).toMatchObject(failure);
    const thrown = await verifyMessage(message, { key: p256.publicKey, throwOnFailure: true }).catch((error) => error);
    expect(thrown).toBeInstanceOf(SignatureError);
    expect(thrown).toMatchObject(failure);
  });

  test("nothing that is signed can break out of its header or its line", async () => {
    for (const options of [
      { keyId: 'a",headers="date' },
      { keyId: "a\r\nb: c" },
      { components: ['a" b'] },
      { components: ["absent"] },
    ]) {
      await expect(signed(post, { spec, ...options })).rejects.toMatchObject({ code: "invalid-option" });
    }
    expect(await outcome(edit(await signed(post, { spec }), "content-type", /$/, "\nx: y"))).toBe(
      "malformed-signature",
    );
  });
});

test("an unsigned request is missing its signature, whatever other credentials it has", async () => {
  expect(await outcome(withHeaders(post, { authorization: "Bearer token" }))).toBe("missing-signature");
});

test("signing again replaces a signature of the other specification", async () => {
  const first = await signRequest(requestOf(post), { key: rsa.privateKey, keyId, spec: "rfc9421" });
  const second = await signRequest(first, { key: rsa.privateKey, keyId });
  expect(await verifyRequest(second, { key })).toMatchObject({ verified: true, spec: "cavage" });
});

describe("the cavage draft", async () => {
  const message = await signed();
  const digest = (name, body = post.body) => createHash(name).update(body).digest("base64");

  test.each([
    ["hs2019", "rsa-sha256", "hs2019", "verified"],
    ["no algorithm", 'algorithm="rsa-sha256",', "", "verified"],
    ["Authorization's prefix", /^/, "Signature ", "verified"],
    ["an unsigned expiry", /^/, "expires=1,", "verified"],
    ["a shared secret", "rsa-sha256", "hmac-sha256", "unsupported-signature"],
    ["SHA-1", "rsa-sha256", "rsa-sha1", "unsupported-signature"],
    ["another kind of key", "rsa-sha256", "ed25519", "bad-signature"],
    ["a repeated parameter", /^/, 'KEYID="other",', "malformed-signature"],
    ["a repeated component", "host date", "host host date", "malformed-signature"],
    ["no keyId", "keyId", "key", "malformed-signature"],
    ["an open quote", /"$/, "", "malformed-signature"],
  ])("%s", async (_name, from, to, expected) => {
    expect(await outcome(edit(message, "signature", from, to))).toBe(expected);
  });

  test("the signature may be in Authorization, use SHA-512, and cover bytes past ASCII", async () => {
    const moved = { signature: undefined, Authorization: [`Signature ${message.headers.signature}`] };
    expect(await outcome(withHeaders(message, moved))).toBe("verified");
    const unusual = withHeaders(post, { digest: message.headers.digest, "x-name": "Zo\u00c3\u00ab" });
    expect(await outcome(signedByHand(unusual, "hs2019", "sha512"))).toBe("verified");
  });

  test.each([
    [`sha-256=${digest("sha256")}`, "verified"],
    [`MD5=${digest("md5")}, SHA-512=${digest("sha512")},SHA-256=${digest("sha256")}`, "verified"],
    [`SHA-256=${digest("sha256")},SHA-512=${digest("sha512", "other")}`, "wrong-digest"],
    [`MD5=${digest("md5")}`, "unsupported-signature"],
    ["SHA-256=?", "malformed-signature"],
  ])("the digest %s", async (value, expected) => {
    expect(message.headers.digest).toBe(`SHA-256=${digest("sha256")}`);
    expect(await outcome(signedByHand(withHeaders(post, { digest: value })))).toBe(expected);
  });

  test("the query is signed, and may be left out of a GET's target alone", async () => {
    expect(await outcome({ ...(await signed(get)), url: `${get.url}0` })).toBe("bad-signature");
    const bare = async (request) => ({
      ...(await signed({ ...request, url: request.url.split("?")[0] })),
      url: request.url,
    });
    expect([await outcome(await bare(get)), await outcome(await bare(post))]).toEqual(["verified", "bad-signature"]);
  });

  test("(created) dates a request only when it is signed", async () => {
    const created = await signed(get, { components: ["(request-target)", "host", "(created)"] });
    expect(created.headers.signature).toContain('algorithm="hs2019",created=');
    expect(await outcome(created)).toBe("verified");
    const old = await signed(get, { created: 0 });
    expect(await outcome(edit(old, "signature", /^/, `created=${Math.floor(Date.now() / 1000)},`))).toBe(
      "expired-signature",
    );
    expect(await outcome(await signed(withHeaders(get, { date: "soon" })))).toBe("malformed-signature");
  });
});

describe("RFC 9421", async () => {
  const spec = "rfc9421";
  const message = await signed(post, { spec });

  test.each([
    ["a repeated parameter", ";created=", ";created=1;created=", "malformed-signature"],
    ["a repeated label", /^/, "sig1=(), ", "malformed-signature"],
    ["another label", "sig1", "sig2", "malformed-signature"],
    ["a time that is text", /created=\d+/, 'created="now"', "malformed-signature"],
    ["a shared secret", "rsa-v1_5-sha256", "hmac-sha256", "unsupported-signature"],
    ["a trailer", '"date"', '"date";tr', "unsupported-signature"],
    ["a faulty signature beside it", /^/, 'proxy=("absent");keyid="a;b,c", ', "verified"],
  ])("%s", async (_name, from, to, expected) => {
    expect(await outcome(edit(message, "signature-input", from, to))).toBe(expected);
  });

  test("one member of Content-Digest does not count as the digest", async () => {
    const components = ["@method", "@target-uri", 'content-digest;key="sha-256"', '@query-param;name="page"'];
    const partial = await signed(post, { spec, components });
    expect(await outcome(partial)).toBe("insufficient-coverage");
    expect((await verifyMessage(partial, { key, required: [] })).signedText).toContain(
      '"@query-param";name="page": 1\n',
    );
  });

  test("a response is signed with its status", async () => {
    const response = await signed({ status: 200, body: "{}" }, { spec });
    expect([await outcome(response), await outcome({ ...response, status: 404 })]).toEqual([
      "verified",
      "bad-signature",
    ]);
  });
});

test("a body that is not bytes or text is the caller's mistake, and never passes for none", async () => {
  const message = await signed(get);
  for (const body of [{ type: "Follow" }, new ArrayBuffer(1)]) {
    await expect(verifyMessage({ ...message, body }, { key })).rejects.toMatchObject({ code: "invalid-option" });
  }
});

test("a Date header without a zone is in UTC on any machine", async () => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  onTestFinished(() => void vi.unstubAllEnvs());
  const message = await signed(withHeaders(get, { date: "Tue Jan  1 00:00:00 2030" }));
  expect(await outcome(message, { now: Date.UTC(2030, 0, 1) })).toBe("verified");
});
