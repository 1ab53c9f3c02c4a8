import { FedloomError } from "../../model/errors.js";
import { decodeText } from "../../model/text.js";

const SIGNATURES: readonly (readonly [start: string, kind: string])[] = [
  ["\x1f\x8b", "a gzip file; unpack it first"],
  ["PK\x03\x04", "a ZIP archive"],
  ["%PDF", "a PDF document"],
  ["\x89PNG", "a PNG image"],
  ["\xff\xd8\xff", "a JPEG image"],
  ["GIF8", "a GIF image"],
];

export function notAFeed(kind: string): FedloomError {
  return new FedloomError("not-a-feed", `The input is not RSS, Atom or JSON Feed: it is ${kind}.`);
}

function decodeAs(label: string, bytes: Uint8Array): string {
  try {
    // Unless it streams, Node 20 reads windows-1252 as Latin-1, which has no quotation marks or dashes.
    const decoder = new TextDecoder(label, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    const problem = cause instanceof RangeError ? "which is not a known encoding" : "but its bytes are not";
    throw new FedloomError("invalid-encoding", `The feed is said to be in "${label}", ${problem}.`, { cause });
  }
}

/**
 * The text of a feed. Bytes that are valid Unicode are taken as such whatever the feed declares, since editors
 * convert a file and leave its declaration, and a legacy encoding is never valid UTF-8 by chance.
 */
export function decodeFeed(
  bytes: Uint8Array,
  labels: { forced?: string | undefined; served?: string | undefined },
): string {
  const start = String.fromCharCode(...bytes.subarray(0, 300));
  const binary = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (binary !== undefined) throw notAFeed(binary[1]);
  if (labels.forced !== undefined) return decodeAs(labels.forced, bytes);

  const declared = /<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']/.exec(start)?.[1];
  const legacy = [declared, labels.served].find((label) => label !== undefined && !/^utf/i.test(label));
  // This one uses seven bits alone, so it does pass for UTF-8.
  if (legacy !== undefined && /2022/.test(legacy)) return decodeAs(legacy, bytes);
  try {
    return decodeText(bytes);
  } catch (cause) {
    if (legacy !== undefined) return decodeAs(legacy, bytes);
    if (start.includes("\0")) throw notAFeed("binary data");
    const advice = "Name the feed's real encoding in its XML declaration, or with --encoding, as in windows-1252.";
    throw new FedloomError("invalid-encoding", `${(cause as Error).message} ${advice}`, { cause });
  }
}
