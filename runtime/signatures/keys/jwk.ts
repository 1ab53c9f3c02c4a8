import { getPublicKeyAsync } from "@noble/ed25519";
import { base64urlnopad } from "@scure/base";
import type { Bytes } from "../bytes.js";
import { importWebKey, usageOf, webAlgorithmOf } from "../crypto/web.js";
import { readDer } from "./der.js";
import { type KeyMaterial, otherAlgorithm } from "./material.js";

/** A JWK without the members that only restrict its use, over which platforms disagree. */
function bare({ alg, ext, key_ops, use, ...jwk }: JsonWebKey): JsonWebKey {
  return jwk;
}

export async function readCryptoKey(key: CryptoKey): Promise<KeyMaterial> {
  const envelope = key.type === "public" ? "spki" : "pkcs8";
  const material = readDer(new Uint8Array(await crypto.subtle.exportKey(envelope, key)));
  return { ...material, pss: key.algorithm.name === "RSA-PSS" };
}

export async function readJwk(jwk: JsonWebKey): Promise<KeyMaterial> {
  const type = jwk.d === undefined ? "public" : "private";
  if (jwk.kty === "OKP" && jwk.crv === "Ed25519") {
    return { algorithm: "ed25519", type, bytes: base64urlnopad.decode(jwk.d ?? jwk.x ?? "") as Bytes };
  }
  if (jwk.kty !== "RSA" && !(jwk.kty === "EC" && jwk.crv === "P-256")) throw otherAlgorithm();
  const algorithm = webAlgorithmOf(jwk.kty === "RSA" ? "rsa" : "p256");
  const key = await crypto.subtle.importKey("jwk", bare(jwk), algorithm, true, [usageOf(type)]);
  return { ...(await readCryptoKey(key)), pss: jwk.alg === "PS512" };
}

export async function writeJwk(material: KeyMaterial): Promise<JsonWebKey> {
  if (material.algorithm !== "ed25519") return bare(await crypto.subtle.exportKey("jwk", await importWebKey(material)));
  const { encode } = base64urlnopad;
  const { type, bytes } = material;
  if (type === "public") return { kty: "OKP", crv: "Ed25519", x: encode(bytes) };
  return { kty: "OKP", crv: "Ed25519", x: encode(await getPublicKeyAsync(bytes)), d: encode(bytes) };
}

export async function publicHalf(material: KeyMaterial): Promise<KeyMaterial> {
  if (material.type === "public") return material;
  const { d, p, q, dp, dq, qi, ...jwk } = await writeJwk(material);
  return { ...(await readJwk(jwk)), pss: material.pss === true };
}
