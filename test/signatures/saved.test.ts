import { exportPublicKey } from "fedloom/signatures";
import { expect, test } from "vitest";
import { signSaved } from "../../runtime/signatures/saved/sign.js";
import { verifySaved } from "../../runtime/signatures/saved/verify.js";
import { activity, ed25519, keyId, post, rsa } from "./fixtures.js";

const sign = async (text, pair, options = {}) =>
  Buffer.from(await signSaved(Buffer.from(text), Buffer.from(pair.privateKey), { keyId, ...options })).toString();
const verify = (content, key = rsa.publicKey, options = {}) => verifySaved(Buffer.from(content), key, options);
const request = await sign(`POST /inbox HTTP/1.1\nHost: receiver.example\nAccept: a,\n  b\n\n${post.body}`, rsa);
const [head] = request.split("\r\n\r\n");
const chunked = `${Buffer.byteLength(post.body).toString(16)}\r\n${post.body}\r\n0\r\n\r\n`;

test.each([
  ["as it was written", request],
  ["with Unix line ends and a last line break", `${request.replaceAll("\r\n", "\n")}\n`],
  ["after a byte-order mark and an empty line", `\uFEFF\r\n${request}`],
  ["as UTF-16", Buffer.from(`\uFEFF${request}`, "utf16le")],
  ["in chunks", `${head.replace(/Content-Length: \d+/, "Transfer-Encoding: chunked")}\r\n\r\n${chunked}`],
  ["without Content-Length", request.replace(/\r\nContent-Length: \d+/, "")],
])("a saved request verifies %s", async (_name, content) => {
  expect(await verify(content)).toMatchObject({ verified: true, spec: "cavage" });
});

test("text past Content-Length is not overlooked, and a broken file is named as such", async () => {
  expect(await verify(`${request}more`)).toMatchObject({ code: "wrong-digest" });
  await expect(verify(`${head}\r\n${post.body}`)).rejects.toMatchObject({ code: "invalid-http-message" });
  await expect(verify("post to /inbox")).rejects.toThrow("neither JSON nor an HTTP message");
  await expect(verify("<html>")).rejects.toMatchObject({ code: "invalid-json" });
});

test("an old request needs --now or --ignore-age, and an http one --origin", async () => {
  const [created, origin] = ["2020-01-01T00:00:00Z", "http://localhost:3000"];
  const old = await sign("GET /outbox HTTP/1.1\nHost: localhost:3000\n", rsa, { spec: "rfc9421", created, origin });
  const outcomes = [{ origin }, { origin, now: created }, { origin, ignoreAge: true }, { ignoreAge: true }];
  const results = await Promise.all(outcomes.map((options) => verify(old, rsa.publicKey, options)));
  expect(results.map(({ code }) => code)).toEqual(["expired-signature", undefined, undefined, "bad-signature"]);
});

test("the key's kind, or the actor's list of keys, chooses between a document's two signatures", async () => {
  const proven = await sign(JSON.stringify(activity), ed25519, { keyId: `${keyId}-2` });
  const document = await sign(proven, rsa);
  const publicKey = { id: keyId, publicKeyPem: rsa.publicKey };
  const assertionMethod = [
    { id: `${keyId}-2`, publicKeyMultibase: await exportPublicKey(ed25519.publicKey, "multibase") },
  ];
  for (const [key, spec] of [
    [ed25519.publicKey, "eddsa-jcs-2022"],
    [rsa.publicKey, "RsaSignature2017"],
    [JSON.stringify({ publicKey, assertionMethod }), "eddsa-jcs-2022"],
    [JSON.stringify({ publicKey }), "RsaSignature2017"],
  ]) {
    expect(await verify(document, key)).toMatchObject({ verified: true, spec });
  }
});

test("a number that would be rounded is not signed", async () => {
  await expect(sign('{"id":12345678901234567890}', ed25519)).rejects.toMatchObject({ code: "invalid-document" });
});
