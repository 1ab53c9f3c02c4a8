import type * as NodeCrypto from "node:crypto";
import { type Bytes, utf8 } from "../bytes.js";
import type { KeyMaterial } from "../keys/material.js";
import { portableOperations, strictly } from "./ed25519.js";
import { nodeOperations } from "./node.js";
import type { HashName, KeyOperations } from "./schemes.js";
import { importWebOperations } from "./web.js";

/** Node's `crypto`, where there is one. It is asked for at run time, so that no bundler sees an import of it. */
const node: typeof NodeCrypto | undefined = globalThis.process?.getBuiltinModule?.("node:crypto");

export function hash(name: HashName, data: string | Uint8Array): Bytes | Promise<Bytes> {
  if (node === undefined) {
    const bytes = typeof data === "string" ? utf8(data) : (data as Bytes);
    return crypto.subtle.digest(name, bytes).then((digest) => new Uint8Array(digest));
  }
  return node
    .createHash(name === "sha-256" ? "sha256" : "sha512")
    .update(data)
    .digest();
}

async function nativeOperations(material: KeyMaterial): Promise<KeyOperations> {
  return node === undefined ? importWebOperations(material) : nodeOperations(node, material);
}

/** The fastest implementation that this platform has for a key. */
export async function operationsFor(material: KeyMaterial): Promise<KeyOperations> {
  if (material.algorithm !== "ed25519") return nativeOperations(material);
  return strictly(await nativeOperations(material).catch(() => portableOperations(material.bytes)));
}
