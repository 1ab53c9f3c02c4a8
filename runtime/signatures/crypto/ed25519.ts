import { Point, signAsync } from "@noble/ed25519";
import { type Bytes, concat, sameBytes } from "../bytes.js";
import type { KeyOperations, Scheme } from "./schemes.js";

const FIELD: bigint = 2n ** 255n - 19n;
const ORDER_EIGHT_Y: bigint = 0x7a03ac9277fdc74ec6cc392cfa53202a0f67100d760b3cba4fd84d3d706a17c7n;

function littleEndian(bytes: Uint8Array): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let value = 0n;
  for (let offset = bytes.length - 8; offset >= 0; offset -= 8)
    value = (value << 64n) | view.getBigUint64(offset, true);
  return value;
}

/** Whether 32 bytes are a point of small order or a non-canonical encoding: the inputs on which libraries differ. */
export function isWeakPoint(encoded: Uint8Array): boolean {
  const y = BigInt.asUintN(255, littleEndian(encoded));
  return y <= 1n || y >= FIELD - 1n || y === ORDER_EIGHT_Y || y === FIELD - ORDER_EIGHT_Y;
}

/** Makes every platform refuse the same signatures, so that no two servers disagree about one proof. */
export function strictly({ sign, verify }: KeyOperations): KeyOperations {
  return {
    sign,
    verify: (scheme, data, signature) =>
      signature.length === 64 && !isWeakPoint(signature.subarray(0, 32)) && verify(scheme, data, signature),
  };
}

/** Ed25519 in plain JavaScript, over a seed or a public key. */
export function portableOperations(key: Bytes): KeyOperations {
  return {
    sign: (_scheme: Scheme, data: Bytes): Promise<Bytes> => signAsync(data, key),
    // The library's own `verify` multiplies by the cofactor, and so accepts signatures that OpenSSL refuses.
    async verify(_scheme: Scheme, data: Bytes, signature: Bytes): Promise<boolean> {
      const commitment = signature.subarray(0, 32);
      const hash = await crypto.subtle.digest("SHA-512", concat(commitment, key, data));
      const order = Point.CURVE().n;
      const challenge = littleEndian(new Uint8Array(hash)) % order;
      const response = littleEndian(signature.subarray(32));
      if (response >= order) return false;
      try {
        const expected = Point.BASE.multiplyUnsafe(response).subtract(Point.fromBytes(key).multiplyUnsafe(challenge));
        return sameBytes(expected.toBytes(), commitment);
      } catch {
        return false;
      }
    },
  };
}
