import type {
  ActorRecord,
  DatabaseReader,
  DocumentHeader,
  Entry,
  EntryRange,
  StoredDocument,
} from "../pub/database.js";
import { positionsFor } from "./entry-readers.js";
import { type Sql, storable } from "./sql.js";

/** The columns of a document that are not stored as they are given. */
interface EncodedColumns {
  readonly local: number;
  readonly public: number;
  readonly deleted: number;
  readonly audience: string;
}

type RowOf<Document> = Omit<Document, keyof EncodedColumns> & EncodedColumns;

interface EntryRow {
  readonly position: number;
  readonly item: string;
  readonly public: number;
  readonly activity: string | null;
}

interface ActorRow {
  readonly id: string;
  readonly addresses: string;
  readonly keys: string;
  readonly token_hash: string | null;
}

const HEADER_COLUMNS: string = "id, owner, local, public, deleted, audience";
const WITH_IDS: string = "FROM fedloom_documents WHERE id IN (SELECT value FROM json_array_elements_text($1))";

const IN_COLLECTION: string =
  "FROM fedloom_entries WHERE collection = (SELECT id FROM fedloom_collections WHERE name = $1)";
const ENTRIES: string = `SELECT position, item, public, activity ${IN_COLLECTION}`;

/** SQLite takes the index of public entries only if it holds all that is asked for, hence their positions come first. */
function pageStatement(comparison: "<" | ">", order: "ASC" | "DESC"): Readonly<Record<"all" | "public", string>> {
  const range = `position ${comparison} $2 ORDER BY position ${order} LIMIT $3`;
  return {
    all: `${ENTRIES} AND ${range}`,
    public: `${ENTRIES} AND position IN (SELECT position ${IN_COLLECTION} AND public = 1 AND ${range})
      ORDER BY position ${order}`,
  };
}

const PAGES_DOWN: ReturnType<typeof pageStatement> = pageStatement("<", "DESC");
const PAGES_UP: ReturnType<typeof pageStatement> = pageStatement(">", "ASC");

function decoded<Row extends EncodedColumns>(
  row: Row,
): Omit<Row, keyof EncodedColumns> & Pick<StoredDocument, keyof EncodedColumns> {
  const audience: string[] = JSON.parse(row.audience);
  return { ...row, local: row.local === 1, public: row.public === 1, deleted: row.deleted === 1, audience };
}

function toEntry({ position, item, activity, ...row }: EntryRow): Entry {
  return { position, item, public: row.public === 1, ...(activity !== null && { activity }) };
}

function toActor({ id, addresses, keys, token_hash: tokenHash }: ActorRow): ActorRecord {
  return { id, addresses: JSON.parse(addresses), keys: JSON.parse(keys), ...(tokenHash !== null && { tokenHash }) };
}

/** The reads of the store. Names come from requests, so one that could never have been stored finds nothing, and is no error. */
export class SqlReader implements DatabaseReader {
  protected readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  async getDocuments(ids: readonly string[]): Promise<StoredDocument[]> {
    const statement = `SELECT ${HEADER_COLUMNS}, body ${WITH_IDS}`;
    return (await this.sql.all<RowOf<StoredDocument>>(statement, [JSON.stringify(ids.map(storable))])).map(decoded);
  }

  async getHeaders(ids: readonly string[]): Promise<DocumentHeader[]> {
    const statement = `SELECT ${HEADER_COLUMNS}, octet_length(body) AS bytes ${WITH_IDS}`;
    return (await this.sql.all<RowOf<DocumentHeader>>(statement, [JSON.stringify(ids.map(storable))])).map(decoded);
  }

  async getIdsOwnedBy(owner: string, limit: number): Promise<string[]> {
    const statement = "SELECT id FROM fedloom_documents WHERE owner = $1 AND deleted = 0 LIMIT $2";
    return (await this.sql.all<{ id: string }>(statement, [storable(owner), limit])).map(({ id }) => id);
  }

  async getEntry(collection: string, item: string): Promise<Entry | undefined> {
    const [row] = await this.sql.all<EntryRow>(`${ENTRIES} AND item = $2`, [storable(collection), storable(item)]);
    return row && toEntry(row);
  }

  async getEntries(collection: string, { limit, olderThan, newerThan, publicOnly }: EntryRange): Promise<Entry[]> {
    const upwards = newerThan !== undefined;
    const rows = await this.sql.all<EntryRow>((upwards ? PAGES_UP : PAGES_DOWN)[publicOnly ? "public" : "all"], [
      storable(collection),
      newerThan ?? olderThan ?? Number.MAX_SAFE_INTEGER,
      limit,
    ]);
    return (upwards ? rows.reverse() : rows).map(toEntry);
  }

  async getEntriesFor(collection: string, reader: string, range: EntryRange): Promise<Entry[]> {
    const positions = await positionsFor(this.sql, collection, reader, range);
    const statement = `${ENTRIES} AND position IN (SELECT CAST(value AS BIGINT) FROM json_array_elements_text($2))`;
    const hidden =
      positions.length === 0 ? [] : await this.sql.all<EntryRow>(statement, [collection, JSON.stringify(positions)]);
    const open = await this.getEntries(collection, { ...range, publicOnly: true });
    const newestFirst = [...open, ...hidden.map(toEntry)].sort((a, b) => b.position - a.position);
    return range.newerThan === undefined ? newestFirst.slice(0, range.limit) : newestFirst.slice(-range.limit);
  }

  async getCollectionsWith(item: string, limit: number): Promise<string[]> {
    const rows = await this.sql.all<{ name: string }>(
      "SELECT name FROM fedloom_entries e CROSS JOIN fedloom_collections c WHERE item = $1 AND c.id = e.collection LIMIT $2",
      [storable(item), limit],
    );
    return rows.map(({ name }) => name);
  }

  async countEntries(collection: string): Promise<{ all: number; public: number }> {
    const [row] = await this.sql.all<{ size: number; public_size: number }>(
      "SELECT size, public_size FROM fedloom_collections WHERE name = $1",
      [storable(collection)],
    );
    return { all: row?.size ?? 0, public: row?.public_size ?? 0 };
  }

  findActor(address: string): Promise<ActorRecord | undefined> {
    return this.#actorWhere("id = (SELECT actor FROM fedloom_actor_addresses WHERE address = $1)", address);
  }

  findActorByToken(tokenHash: string): Promise<ActorRecord | undefined> {
    return this.#actorWhere("token_hash = $1", tokenHash);
  }

  /** The actors that have some addresses, by address. */
  protected async actorsAt(addresses: readonly string[]): Promise<Map<string, ActorRecord>> {
    const rows = await this.sql.all<ActorRow & { address: string }>(
      `SELECT address, id, addresses, keys, token_hash FROM fedloom_actor_addresses JOIN fedloom_actors ON id = actor
       WHERE address IN (SELECT value FROM json_array_elements_text($1))`,
      [JSON.stringify(addresses)],
    );
    return new Map(rows.map((row) => [row.address, toActor(row)]));
  }

  async #actorWhere(condition: string, value: string): Promise<ActorRecord | undefined> {
    const statement = `SELECT id, addresses, keys, token_hash FROM fedloom_actors WHERE ${condition}`;
    const [row] = await this.sql.all<ActorRow>(statement, [storable(value)]);
    return row && toActor(row);
  }
}
