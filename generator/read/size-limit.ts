import { Unreadable } from "./problem.js";
import type { Document } from "./source.js";

/** The most that one run reads, unless it is told otherwise. schema.org and DBpedia each take under 3 MB. */
export const DEFAULT_MAX_BYTES: number = 32 * 1024 * 1024;

/** Prefixes make a real ontology's IRIs a few times longer than they are written. */
const GREATEST_GROWTH = 50;

/** Counts the bytes of a run's definitions against its limit. */
export class SizeLimit {
  readonly #maxBytes: number;
  #used = 0;

  constructor(maxBytes: number = DEFAULT_MAX_BYTES) {
    this.#maxBytes = maxBytes;
  }

  /** Refuses a file if so many more bytes would pass the limit. */
  check(file: string, bytes: number): void {
    if (this.#used + bytes <= this.#maxBytes) return;
    const subject = this.#used === 0 ? "The file has" : "With this file the definitions have";
    throw new Unreadable({
      code: "too-large",
      file,
      message: `${subject} more than ${this.#maxBytes} bytes.`,
      suggestion: "Give only the classes and properties, without the data, or raise the limit with --max-bytes.",
    });
  }

  use(bytes: number): void {
    this.#used += bytes;
  }

  /** Reads a stream whole, but stops as soon as it passes the limit. A pipe has no size to ask for beforehand. */
  async read(file: string, stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of stream) {
      bytes += chunk.length;
      this.check(file, bytes);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
}

/** Refuses a file whose IRIs, spelt out, would take memory out of all proportion to its size. */
export function checkGrowth({ file, text }: Document, characters: number): void {
  if (characters <= GREATEST_GROWTH * text.length + 1_000_000) return;
  const message = `With its prefixes spelt out, the file is over ${GREATEST_GROWTH} times its size.`;
  throw new Unreadable({
    code: "too-large",
    file,
    message,
    suggestion: "Look for a prefix or a base that is very long.",
  });
}
