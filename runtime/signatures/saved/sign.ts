import type { Json } from "../../model/value.js";
import { invalidDocument } from "../document.js";
import { invalidOption, quote } from "../failure.js";
import type { SignatureSpec } from "../http/claim.js";
import { signMessage } from "../http/sign.js";
import { exportPublicKey } from "../keys/export.js";
import { loadPrivateKey } from "../keys/load.js";
import { signLinkedData } from "../linked-data/rsa-signature.js";
import { ProofSigner } from "../proofs/signer.js";
import { writeRawMessage } from "./raw-message.js";
import { readSaved } from "./read.js";

export interface SavedSignOptions {
  readonly keyId?: string;
  readonly spec?: SignatureSpec;
  readonly origin?: string;
  readonly purpose?: string;
  readonly created?: string;
  readonly expires?: string;
}

/** Refuses an integer that a double cannot hold, since it would be signed and written as another number. */
function refuseRounded(name: string, value: Json): Json {
  if (typeof value !== "number" || !Number.isInteger(value) || Number.isSafeInteger(value)) return value;
  throw invalidDocument(`the number under ${quote(name)} is too large to keep exactly; write it as a string`);
}

async function didKeyOf(key: Uint8Array): Promise<string> {
  const multibase = await exportPublicKey(key, "multibase");
  return `did:key:${multibase}#${multibase}`;
}

/** Signs a saved request, or a JSON document in the way that the key's kind allows, and gives the new file's content. */
export async function signSaved(
  input: Uint8Array,
  key: Uint8Array,
  options: SavedSignOptions,
): Promise<Uint8Array | string> {
  const { algorithm } = await loadPrivateKey(key);
  const saved = readSaved(input);
  const keyId = options.keyId ?? (algorithm === "ed25519" ? await didKeyOf(key) : undefined);
  if (keyId === undefined) throw invalidOption("Give --key-id: the URL at which a verifier finds the public key.");
  const { created, expires, spec, origin, purpose: proofPurpose } = options;
  if (saved.message !== undefined) {
    const { message } = saved;
    const addressed =
      "url" in message && origin !== undefined ? { ...message, url: new URL(message.url, origin) } : message;
    const [from, until] = [created, expires].map((time) => (time === undefined ? undefined : new Date(time)));
    return writeRawMessage(message, await signMessage(addressed, { key, keyId, spec, created: from, expires: until }));
  }
  const signed =
    algorithm === "rsa"
      ? await signLinkedData(saved.document, { key, keyId, created, expires })
      : await new ProofSigner(key).sign(saved.document, { verificationMethod: keyId, proofPurpose, created, expires });
  return `${JSON.stringify(signed, refuseRounded, 2)}\n`;
}
