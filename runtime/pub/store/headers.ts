import type { DatabaseReader, DocumentHeader } from "../database.js";
import { BATCH } from "./collections.js";

/** How many whole documents are read at once from a store that cannot leave their bodies out. */
const WHOLE_AT_ONCE: number = 16;

async function readHeaders(reader: DatabaseReader, ids: readonly string[]): Promise<DocumentHeader[]> {
  if (reader.getHeaders) return reader.getHeaders(ids);
  return (await reader.getDocuments(ids)).map(({ body, ...header }) => ({ ...header, bytes: body.length }));
}

/** Reads whose documents are, who may read them and how long they are. Each body may be a megabyte, so none is kept. */
export async function getHeaders(reader: DatabaseReader, ids: Iterable<string>): Promise<Map<string, DocumentHeader>> {
  const [distinct, size] = [[...new Set(ids)], reader.getHeaders ? BATCH : WHOLE_AT_ONCE];
  const found = new Map<string, DocumentHeader>();
  for (let start = 0; start < distinct.length; start += size) {
    for (const header of await readHeaders(reader, distinct.slice(start, start + size))) found.set(header.id, header);
  }
  return found;
}

export async function isDeleted(reader: DatabaseReader, id: string): Promise<boolean> {
  return (await getHeaders(reader, [id])).get(id)?.deleted === true;
}
