import { hex } from "@scure/base";
import { type Bytes, concat } from "../bytes.js";
import { invalidKey, type KeyAlgorithm, type KeyMaterial, otherAlgorithm } from "./material.js";

const INTEGER = 0x02;
const BIT_STRING = 0x03;
const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;
const CURVE_PARAMETER = 0xa0;

const P256_OID = "06082a8648ce3d030107";
const RSA_OID = "06092a864886f70d010101";
const RSA_PSS_OID = "06092a864886f70d01010a";

/** The content of each algorithm's AlgorithmIdentifier. */
const IDENTIFIERS: Readonly<Record<KeyAlgorithm, string>> = {
  rsa: `${RSA_OID}0500`,
  ed25519: "06032b6570",
  p256: `06072a8648ce3d0201${P256_OID}`,
};

interface DerElement {
  readonly tag: number;
  readonly content: Bytes;
}

function readElements(bytes: Bytes): DerElement[] {
  const elements: DerElement[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const [tag = 0, first = 0] = bytes.subarray(offset, offset + 2);
    const start = offset + 2 + (first > 0x80 ? first - 0x80 : 0);
    const length = first > 0x80 ? bytes.subarray(offset + 2, start).reduce((sum, byte) => sum * 256 + byte, 0) : first;
    offset = start + length;
    if (offset > bytes.length) throw invalidKey("its data is cut short or damaged");
    elements.push({ tag, content: bytes.subarray(start, offset) });
  }
  return elements;
}

function contentOf(element: DerElement | undefined, tag: number): Bytes {
  if (element?.tag !== tag) throw invalidKey("its data is not a key's");
  return element.content;
}

function readSequence(bytes: Bytes): DerElement[] {
  return readElements(contentOf(readElements(bytes)[0], SEQUENCE));
}

function write(tag: number, ...parts: ArrayLike<number>[]): Bytes {
  const content = concat(...parts);
  const { length } = content;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return concat([tag], size, content);
}

function identify(element: DerElement | undefined): Pick<KeyMaterial, "algorithm" | "pss"> {
  const identifier = hex.encode(contentOf(element, SEQUENCE));
  if (identifier.startsWith(RSA_OID)) return { algorithm: "rsa" };
  if (identifier.startsWith(RSA_PSS_OID)) return { algorithm: "rsa", pss: true };
  if (identifier === IDENTIFIERS.ed25519) return { algorithm: "ed25519" };
  if (identifier === IDENTIFIERS.p256) return { algorithm: "p256" };
  throw otherAlgorithm();
}

/** Reads SPKI, PKCS#8, PKCS#1 or SEC1. The structure tells which, since servers put the wrong label on their PEM. */
export function readDer(der: Bytes): KeyMaterial {
  const elements = readSequence(der);
  const [first, second, third] = elements;
  if (first?.tag === SEQUENCE) {
    return { ...identify(first), type: "public", bytes: contentOf(second, BIT_STRING).subarray(1) };
  }
  contentOf(first, INTEGER);
  if (second?.tag === INTEGER)
    return { algorithm: "rsa", type: elements.length > 2 ? "private" : "public", bytes: der };
  if (second?.tag === OCTET_STRING) {
    if (hex.encode(contentOf(third, CURVE_PARAMETER)) !== P256_OID) throw otherAlgorithm();
    return { algorithm: "p256", type: "private", bytes: der };
  }
  const kind = identify(second);
  const content = contentOf(third, OCTET_STRING);
  const bytes = kind.algorithm === "ed25519" ? contentOf(readElements(content)[0], OCTET_STRING) : content;
  return { ...kind, type: "private", bytes };
}

/** The name, in both WebCrypto and Node, of what {@link writeDer} writes. */
export function envelopeOf({ type }: KeyMaterial): "spki" | "pkcs8" {
  return type === "public" ? "spki" : "pkcs8";
}

export function writeDer({ algorithm, type, bytes }: KeyMaterial): Bytes {
  const identifier = write(SEQUENCE, hex.decode(IDENTIFIERS[algorithm]));
  if (type === "public") return write(SEQUENCE, identifier, write(BIT_STRING, [0], bytes));
  const content = algorithm === "ed25519" ? write(OCTET_STRING, bytes) : bytes;
  return write(SEQUENCE, write(INTEGER, [0]), identifier, write(OCTET_STRING, content));
}

/** A SEC1 private key that holds only the secret scalar. */
export function writeSec1(scalar: Bytes): Bytes {
  return write(SEQUENCE, write(INTEGER, [1]), write(OCTET_STRING, scalar));
}

export function modulusBits({ type, bytes }: KeyMaterial): number {
  const modulus = contentOf(readSequence(bytes)[type === "public" ? 0 : 1], INTEGER);
  const start = modulus.findIndex((byte) => byte !== 0);
  return start < 0 ? 0 : (modulus.length - start) * 8 - (Math.clz32(modulus[start] ?? 0) - 24);
}
