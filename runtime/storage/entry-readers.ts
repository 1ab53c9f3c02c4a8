// The table `fedloom_entry_readers` has a row for each reader of each hidden entry whose item or activity is private.
// With it, a reader's page is found without stepping over the entries that are hidden from that reader.
import type { EntryRange } from "../pub/database.js";
import { type Sql, storable } from "./sql.js";

/** Stands for any reader, in place of an audience that is too long to be listed for each inbox that it enters. */
const ANYBODY: string = "*";
const LONGEST_LISTED_AUDIENCE: number = 64;
/** Readers are indexed by their beginnings, which fit any index. Two that share one only find each other's candidates. */
const READER_LENGTH: number = 300;

/** PostgreSQL cannot read some `\u` escapes of JSON as text, so an audience that has any is not listed either. */
const AUDIENCE: string = `(CASE
  WHEN replace(d.audience, '\\u', '') <> d.audience THEN '["${ANYBODY}"]'
  WHEN json_array_length(d.audience::json) > ${LONGEST_LISTED_AUDIENCE} THEN '["${ANYBODY}"]'
  ELSE d.audience END)::json`;

/** The rows that the table should have for the entries `e` that meet a condition. A migration uses it too. */
export function readerRowsWhere(condition: string): string {
  const source = "FROM fedloom_entries e CROSS JOIN fedloom_documents d";
  const isHidden = `WHERE ${condition} AND e.public = 0 AND d.id IN (e.item, e.activity) AND d.public = 0`;
  return `SELECT e.collection, substr(d.owner, 1, ${READER_LENGTH}), e.position ${source} ${isHidden}
    UNION SELECT e.collection, substr(member.value, 1, ${READER_LENGTH}), e.position
    ${source} CROSS JOIN json_array_elements_text(${AUDIENCE}) member ${isHidden}`;
}

const COLLECTION: string = "(SELECT id FROM fedloom_collections WHERE name = $2)";
const OF_ITEM: string = readerRowsWhere("e.item = $1");
const OF_ENTRY: string = readerRowsWhere(`e.item = $1 AND e.collection = ${COLLECTION}`);

/** Lists the readers of an item's entry in one collection, or of its entries in all. */
export async function addReaders(sql: Sql, item: string, collection?: string): Promise<void> {
  const [rows, parameters] = collection === undefined ? [OF_ITEM, [item]] : [OF_ENTRY, [item, collection]];
  await sql.run(`INSERT INTO fedloom_entry_readers ${rows} ON CONFLICT DO NOTHING`, parameters);
}

/** The reverse of `addReaders`. It must come before the entry or the document changes. */
export async function removeReaders(sql: Sql, item: string, collection?: string): Promise<void> {
  const [rows, parameters] = collection === undefined ? [OF_ITEM, [item]] : [OF_ENTRY, [item, collection]];
  await sql.run(
    `DELETE FROM fedloom_entry_readers WHERE (collection, reader, position) IN (SELECT * FROM (${rows}) listed)`,
    parameters,
  );
}

/** For each name under which `$1` may be a reader, the next positions in the collection `$2`, with commas between. */
function positionsStatement(comparison: "<" | ">", order: "ASC" | "DESC"): string {
  return `SELECT (
      SELECT string_agg(CAST(position AS TEXT), ',') FROM (
        SELECT position FROM fedloom_entry_readers r
        WHERE r.collection = ${COLLECTION} AND r.reader = substr(names.name, 1, ${READER_LENGTH})
          AND EXISTS (SELECT 1 FROM fedloom_entries e WHERE e.collection = r.collection AND e.position = r.position)
          AND position ${comparison} $3 ORDER BY position ${order} LIMIT $4
      ) first
    ) AS positions FROM (
      SELECT c.name FROM fedloom_entries e CROSS JOIN fedloom_collections c WHERE e.item = $1 AND c.id = e.collection
      UNION ALL SELECT $1 UNION ALL SELECT '${ANYBODY}'
    ) names`;
}

const POSITIONS_DOWN: string = positionsStatement("<", "DESC");
const POSITIONS_UP: string = positionsStatement(">", "ASC");

/** The positions, nearest to the bound first, of the hidden entries that a reader may be allowed to see. */
export async function positionsFor(sql: Sql, collection: string, reader: string, range: EntryRange): Promise<number[]> {
  const { limit, olderThan, newerThan } = range;
  const upwards = newerThan !== undefined;
  const rows = await sql.all<{ positions: string | null }>(upwards ? POSITIONS_UP : POSITIONS_DOWN, [
    storable(reader),
    storable(collection),
    newerThan ?? olderThan ?? Number.MAX_SAFE_INTEGER,
    limit,
  ]);
  const positions = new Set(rows.flatMap((row) => row.positions?.split(",").map(Number) ?? []));
  return [...positions].sort((a, b) => (upwards ? a - b : b - a)).slice(0, limit);
}
