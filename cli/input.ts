import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { FedloomError } from "../runtime/model/errors.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(file: string): Promise<Uint8Array> {
  try {
    return await (file === "-" ? buffer(process.stdin) : readFile(file));
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new FedloomError("unreadable-file", `Cannot read ${file}: ${REASONS[code] ?? message}.`, { cause });
  }
}
