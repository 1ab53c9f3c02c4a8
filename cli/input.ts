import { createReadStream } from "node:fs";
import { FedloomError } from "../runtime/model/errors.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** The bytes of a file, or of standard input for `-`. Reading stops once there are `enough` of them. */
export async function readInput(file: string, enough = Number.POSITIVE_INFINITY): Promise<Uint8Array> {
  try {
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
      chunks.push(chunk);
      length += chunk.length;
      if (length >= enough) break;
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new FedloomError("unreadable-file", `Cannot read ${file}: ${REASONS[code] ?? message}.`, { cause });
  }
}
