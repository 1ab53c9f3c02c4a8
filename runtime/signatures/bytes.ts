export type Bytes = Uint8Array<ArrayBuffer>;

const encoder: TextEncoder = /*@__PURE__*/ new TextEncoder();

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

export function concat(...parts: readonly ArrayLike<number>[]): Bytes {
  return concatAll(parts);
}

/** Joins a list of byte arrays, which may be longer than a call can have arguments. */
export function concatAll(parts: readonly ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Compares two byte arrays. The time taken depends on their content, so use it for public data only. */
export function sameBytes(left: ArrayLike<number>, right: Uint8Array): boolean {
  return left.length === right.length && right.every((byte, index) => byte === left[index]);
}

/** Turns text in which each character stands for one byte into those bytes. */
export function latin1(text: string): Bytes {
  // A Buffer comes from a pool, which spares a verification several allocations outside the heap.
  return globalThis.Buffer?.from(text, "latin1") ?? Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Decodes canonical base64, padded or not; `undefined` for anything else. */
export function fromBase64(text: string): Bytes | undefined {
  try {
    const binary = atob(text);
    return btoa(binary).startsWith(text) ? latin1(binary) : undefined;
  } catch {
    return undefined;
  }
}
