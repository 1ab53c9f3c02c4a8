// Finds the files that `fedloom infer` reads, and gives each as a stream of text.
import { createReadStream } from "node:fs";
import { opendir, stat } from "node:fs/promises";
import { join } from "node:path";
import { FedloomError } from "../../runtime/model/errors.js";
import { encodingOf } from "../../runtime/model/text.js";

/** A file, or standard input. */
export interface TextFile {
  readonly name: string;
  /** Whether `read` may be called a second time. A pipe gives its text only once. */
  readonly rereadable: boolean;
  read(): AsyncIterable<string>;
}

/** The first bytes of a zip file and of a gzip file, in which servers hand out an account's archive. */
const ARCHIVE_MARKS: readonly string[] = ["504b0304", "1f8b08"];

/**
 * Decodes UTF-8 or UTF-16 piece by piece. Bad bytes are replaced and not refused, since they nearly always stand in
 * someone's text, which is never used.
 */
async function* decoded(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  for await (const chunk of bytes) {
    if (decoder === undefined && ARCHIVE_MARKS.some((mark) => chunk.toString("hex", 0, 4).startsWith(mark))) {
      throw new FedloomError("not-a-payload", "It is an archive. Unpack it, and give the folder or its outbox.json.");
    }
    decoder ??= new TextDecoder(encodingOf(chunk));
    yield decoder.decode(chunk, { stream: true });
  }
}

function fileAt(path: string, rereadable: boolean): TextFile {
  return { name: path, rereadable, read: () => decoded(createReadStream(path)) };
}

/** Lists a folder entry by entry, so that one with a million files needs no more memory than one with ten. */
async function* filesIn(folder: string): AsyncGenerator<TextFile> {
  for await (const entry of await opendir(folder)) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) yield* filesIn(path);
    else if (entry.isFile() || entry.isSymbolicLink()) yield fileAt(path, true);
  }
}

/** The file at a path, each file below a folder, or standard input for `-`. Throws `unreadable-file`. */
export async function* filesAt(path: string): AsyncGenerator<TextFile> {
  if (path === "-") return yield { name: "<stdin>", rereadable: false, read: () => decoded(process.stdin) };
  try {
    const found = await stat(path);
    if (found.isDirectory()) yield* filesIn(path);
    else yield fileAt(path, found.isFile());
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === "ENOENT" ? "there is no such file or folder" : message;
    throw new FedloomError("unreadable-file", `Cannot read ${path}: ${reason}.`, { cause });
  }
}
