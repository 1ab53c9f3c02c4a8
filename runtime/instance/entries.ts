import type { DatabaseReader, Entry } from "../pub/index.js";

/** The most entries or documents that a store is asked for at once. */
export const BATCH = 200;

/** Every entry of a collection, newest first. */
export async function allEntries(reader: DatabaseReader, collection: string): Promise<Entry[]> {
  const all: Entry[] = [];
  for (let isFull = true; isFull; ) {
    const batch = await reader.getEntries(collection, { limit: BATCH, olderThan: all.at(-1)?.position });
    all.push(...batch);
    isFull = batch.length === BATCH;
  }
  return all;
}
