import { concatAll } from "../signatures/bytes.js";

/** Gathers a response's body, up to a limit. */
export class BodyBuffer {
  readonly #chunks: Uint8Array[] = [];
  readonly #limit: number;
  #length = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Keeps what fits, and says whether all of it did. */
  add(chunk: Uint8Array): boolean {
    const kept = chunk.subarray(0, this.#limit - this.#length);
    this.#chunks.push(kept);
    this.#length += kept.length;
    return kept.length === chunk.length;
  }

  /** Reads a stream until it ends or overflows, and says whether all of it fitted. */
  async drain(stream: ReadableStream<Uint8Array> | null): Promise<boolean> {
    const reader = stream?.getReader();
    while (reader !== undefined) {
      const { done, value } = await reader.read();
      if (done) break;
      if (this.add(value)) continue;
      await reader.cancel();
      return false;
    }
    return true;
  }

  bytes(): Uint8Array<ArrayBuffer> {
    return concatAll(this.#chunks);
  }
}
