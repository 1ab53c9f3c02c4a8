import { generateKeyPair, signMessage } from "fedloom/signatures";

export const [rsa, ed25519, p256] = await Promise.all(["rsa", "ed25519", "p256"].map((kind) => generateKeyPair(kind)));
export const actor = "https://sender.example/users/ada";
export const keyId = `${actor}#key`;

export const activity = {
  "@context": ["https://www.w3.org/ns/activitystreams", "https://w3id.org/security/data-integrity/v1"],
  id: "https://sender.example/activities/1",
  type: "Create",
  actor,
  object: { id: "https://sender.example/notes/1", type: "Note", attributedTo: actor, content: "Grüße 🌱" },
};

export const post = {
  method: "POST",
  url: "https://receiver.example/inbox?page=1",
  headers: { "content-type": "application/activity+json" },
  body: JSON.stringify(activity),
};

/** A message with its signature, made with the RSA key unless the options say otherwise. */
export async function signed(message = post, options = {}) {
  const headers = await signMessage(message, { key: rsa.privateKey, keyId, ...options });
  return withHeaders(message, headers);
}

export function withHeaders(message, headers) {
  return { ...message, headers: { ...message.headers, ...headers } };
}

export function requestOf({ url, ...init }) {
  return new Request(url, init);
}
