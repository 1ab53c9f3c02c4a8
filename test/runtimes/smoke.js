// Runs unchanged on every runtime, against the installed package and an extension generated beside it.
import { Create, JSONResolver, Note, parse, serialize } from "fedloom";
import { Client } from "fedloom/client";
import { createCustomActor } from "fedloom/pub";
import { generateKeyPair, ProofSigner, ProofVerifier, signMessage, verifyMessage } from "fedloom/signatures";
import * as garden from "./garden/index.js";

const actor = "https://plot.example/ada";
const keyId = `${actor}#key`;

async function proofs(document) {
  const { privateKey, publicKey } = await generateKeyPair("ed25519");
  const secured = await new ProofSigner(privateKey).sign(document, { verificationMethod: keyId });
  const verifier = new ProofVerifier(publicKey);
  return {
    genuine: (await verifier.verify(secured)).verified,
    altered: (await verifier.verify({ ...secured, summary: "Altered" })).verified,
  };
}

async function signedRequest(body) {
  const { privateKey, publicKey } = await generateKeyPair("rsa");
  // Not a Request, from which a browser strips Date and Host.
  const message = { method: "POST", url: `${actor}/inbox`, headers: {}, body };
  const headers = await signMessage(message, { key: privateKey, keyId });
  return (await verifyMessage({ ...message, headers }, { key: publicKey })).verified;
}

async function postToInbox(body) {
  const received = [];
  const delegate = { locate: async () => "inbox", postInbox: async ({ value }) => received.push(value.type) };
  const server = createCustomActor(delegate, { origin: "https://plot.example" });
  const fetch = (request) => server.fetch(request);
  const client = new Client({ fetch, resolve: async () => ["127.0.0.1"], allowPrivateNetwork: true });
  const { status } = await client.post(`${actor}/inbox`, new TextEncoder().encode(body));
  return { status, received };
}

export async function smoke() {
  const document = serialize(Create.create({ id: `${actor}/1`, actor, object: Note.create({ content: "Hello" }) }));
  const body = JSON.stringify(document);
  const watering = JSON.stringify(garden.serialize(garden.Water.create({ actor, litres: 1.5 })));
  return {
    parsed: parse(new TextEncoder().encode(body)).object[0].content,
    resolved: await new JSONResolver().on(Create, (create) => create.actor).resolve(body),
    litres: await new garden.JSONResolver().on(garden.Water, (water) => water.litres).resolve(watering),
    proofs: await proofs(document),
    signedRequest: await signedRequest(body),
    inbox: await postToInbox(body),
  };
}
