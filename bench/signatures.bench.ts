import { createHash, createPublicKey, verify } from "node:crypto";
import * as fedify from "@fedify/fedify/sig";
import { Create as FedifyCreate } from "@fedify/vocab";
import { Create, type JsonObject, PUBLIC, parse, serialize } from "fedloom";
import {
  generateKeyPair,
  ProofSigner,
  ProofVerifier,
  type SignatureSpec,
  signMessage,
  verifyMessage,
} from "fedloom/signatures";
import { fedifyKeys } from "./fedify-keys.js";
import { type Figure, sideBySide } from "./measure.js";

const ACTOR = "https://sender.example/users/ada";
const KEY_ID: string = `${ACTOR}#key`;
const ORIGIN = "https://receiver.example";

const audience: JsonObject = { to: [PUBLIC], cc: [`${ACTOR}/followers`, `${ORIGIN}/users/grace`] };

/** A reply with a mention and a picture, of about a kilobyte. */
const ACTIVITY: JsonObject = {
  "@context": ["https://www.w3.org/ns/activitystreams", "https://w3id.org/security/data-integrity/v1"],
  id: `${ACTOR}/statuses/1/activity`,
  type: "Create",
  actor: ACTOR,
  published: "2030-01-31T12:00:00Z",
  ...audience,
  object: {
    id: `${ACTOR}/statuses/1`,
    type: "Note",
    attributedTo: ACTOR,
    inReplyTo: `${ORIGIN}/notes/7`,
    published: "2030-01-31T12:00:00Z",
    ...audience,
    content: `<p><a href="${ORIGIN}/users/grace">@grace</a> The tomatoes came up, a week earlier than last year.</p>`,
    tag: [{ type: "Mention", href: `${ORIGIN}/users/grace`, name: "@grace@receiver.example" }],
    attachment: [{ type: "Document", mediaType: "image/jpeg", url: "https://sender.example/media/1.jpg" }],
  },
};

function microseconds(milliseconds: number): string {
  return `${(milliseconds * 1000).toFixed(0)} µs`;
}

/** A verification that fails early would look fast. */
function confirm(outcome: unknown): void {
  if (!outcome) throw new Error("A signature in the benchmark did not verify.");
}

function speedUp(name: string, { ours, theirs }: Record<"ours" | "theirs", number>): Figure {
  const detail = `fedloom ${microseconds(ours)}, Fedify ${microseconds(theirs)}`;
  return { name: `${name}, times as fast as Fedify`, value: theirs / ours, atLeast: 20, detail };
}

async function proofFigures(): Promise<Figure[]> {
  const pair = await generateKeyPair("ed25519");
  const signer = new ProofSigner(pair.privateKey);
  const verifier = new ProofVerifier(() => pair.publicKey);
  const { privateKey, id, options } = await fedifyKeys(pair, KEY_ID);
  const value = parse(ACTIVITY);
  const theirValue = await FedifyCreate.fromJsonLd(ACTIVITY, options);
  const text = JSON.stringify(await signer.sign(ACTIVITY, { verificationMethod: KEY_ID }));

  // Both start from a typed value. Fedify's stops at the proof, without the document that would be sent.
  const making = await sideBySide({
    ours: () => signer.sign(serialize(value), { verificationMethod: KEY_ID }),
    theirs: () => fedify.createProof(theirValue, privateKey, id, options),
  });
  const verifying = await sideBySide({
    ours: async () => confirm(Create.is(parse((await verifier.verify(text)).verifiedDocument ?? {}))),
    theirs: async () => confirm(await fedify.verifyObject(FedifyCreate, JSON.parse(text), options)),
  });
  return [speedUp("making a proof", making), speedUp("verifying a proof into a typed value", verifying)];
}

async function httpFigure(spec: SignatureSpec): Promise<Figure> {
  const { privateKey, publicKey } = await generateKeyPair("rsa");
  const body = Buffer.from(JSON.stringify(ACTIVITY));
  const headers = { "content-type": "application/activity+json", "content-length": String(body.length) };
  const unsigned = { method: "POST", url: `${ORIGIN}/inbox`, headers, body };
  const added = await signMessage(unsigned, { key: privateKey, keyId: KEY_ID, spec });
  const message = { ...unsigned, headers: { ...headers, ...added } };
  const options = { key: () => publicKey, origin: ORIGIN };

  const keyObject = createPublicKey(publicKey);
  const signedText = Buffer.from((await verifyMessage(message, options)).signedText ?? "");
  const signature = Buffer.from(/[\w+/]{300,}/.exec(added.signature ?? "")?.[0] ?? "", "base64");
  const { ours, raw } = await sideBySide({
    ours: async () => confirm((await verifyMessage(message, options)).verified),
    raw: () =>
      confirm(createHash("sha256").update(body).digest() && verify("sha256", signedText, keyObject, signature)),
  });
  const detail = `verifyMessage ${microseconds(ours)}, node:crypto's RSA-2048 check and SHA-256 ${microseconds(raw)}`;
  return { name: `verifying an HTTP signature (${spec}), times the raw cost`, value: ours / raw, atMost: 3, detail };
}

export async function run(): Promise<Figure[]> {
  return [...(await proofFigures()), await httpFigure("cavage"), await httpFigure("rfc9421")];
}
