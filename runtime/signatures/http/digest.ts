import { base64 } from "@scure/base";
import { fromBase64, sameBytes } from "../bytes.js";
import { hash } from "../crypto/platform.js";
import type { HashName } from "../crypto/schemes.js";
import { malformed, SignatureError, unsupported } from "../failure.js";
import { byteSequencesOf } from "./fields.js";
import { boundedHeader, type SignableMessage } from "./message.js";

/** A body's SHA-256, computed once for all the requests that will carry that body. */
export interface BodyDigest {
  /** The hash in base64. */
  readonly sha256: string;
}

export type DigestHeader = "digest" | "content-digest";

export const DIGEST_HEADERS: readonly DigestHeader[] = ["digest", "content-digest"];
const HASHES: readonly HashName[] = ["sha-256", "sha-512"];

/** Hashes a body for `signMessage`, which then need not see the body. */
export async function digestBody(body: Uint8Array | string): Promise<BodyDigest> {
  return { sha256: base64.encode(await hash("sha-256", body)) };
}

export function writeDigest(header: DigestHeader, { sha256 }: BodyDigest): string {
  return header === "digest" ? `SHA-256=${sha256}` : `sha-256=:${sha256}:`;
}

function readDigests(
  signable: SignableMessage,
  header: DigestHeader,
): [algorithm: string, value: Uint8Array | undefined][] {
  if (header === "content-digest") return byteSequencesOf(signable, header);
  return (boundedHeader(signable, header) ?? "").split(",").map((entry) => {
    const equals = entry.indexOf("=");
    return [entry.slice(0, equals).trim().toLowerCase(), fromBase64(entry.slice(equals + 1).trim())];
  });
}

/** Checks a digest header against the body. It must have a known algorithm, and every such digest must match. */
export async function checkDigest(
  signable: SignableMessage,
  header: DigestHeader,
  body: Uint8Array | string,
): Promise<void> {
  const digests = readDigests(signable, header);
  let checked = false;
  for (const name of HASHES) {
    let actual: Uint8Array | undefined;
    for (const [algorithm, claimed] of digests) {
      if (algorithm !== name) continue;
      if (claimed === undefined) throw malformed(`The ${name} value of the ${header} header is not base64.`);
      actual ??= await hash(name, body);
      checked = sameBytes(claimed, actual);
      if (checked) continue;
      const message = `The body does not match the ${header} header: its ${name} is ${base64.encode(actual)}.`;
      throw new SignatureError("wrong-digest", message);
    }
  }
  if (!checked) throw unsupported(`The ${header} header has neither a SHA-256 nor a SHA-512 value.`);
}
