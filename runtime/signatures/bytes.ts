import { base64, base64nopad } from "@scure/base";

export type Bytes = Uint8Array<ArrayBuffer>;

const encoder: TextEncoder = /*@__PURE__*/ new TextEncoder();

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

export function concat(...parts: readonly ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Not constant in time: for public data only. */
export function sameBytes(left: ArrayLike<number>, right: Uint8Array): boolean {
  return left.length === right.length && right.every((byte, index) => byte === left[index]);
}

/** Decodes base64, padded or not; `undefined` for anything else. */
export function fromBase64(text: string): Bytes | undefined {
  try {
    return (text.length % 4 === 0 ? base64 : base64nopad).decode(text) as Bytes;
  } catch {
    return undefined;
  }
}
