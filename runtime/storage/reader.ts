import type { ActorRecord, DatabaseReader, Entry, EntryRange, StoredDocument } from "../pub/database.js";
import { type Sql, storable } from "./sql.js";

interface DocumentRow {
  readonly id: string;
  readonly owner: string;
  readonly local: number;
  readonly public: number;
  readonly deleted: number;
  readonly audience: string;
  readonly body: string;
}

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

function toDocument(row: DocumentRow): StoredDocument {
  const audience: string[] = JSON.parse(row.audience);
  return { ...row, local: row.local === 1, public: row.public === 1, deleted: row.deleted === 1, audience };
}

function toEntry({ position, item, activity, ...row }: EntryRow): Entry {
  return { position, item, public: row.public === 1, ...(activity !== null && { activity }) };
}

function toActor({ id, addresses, keys, token_hash: tokenHash }: ActorRow): ActorRecord {
  return { id, addresses: JSON.parse(addresses), keys: JSON.parse(keys), ...(tokenHash !== null && { tokenHash }) };
}

/** Names come from requests, so one that could never have been stored finds nothing, and is no error. */
export class SqlReader implements DatabaseReader {
  protected readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  async getDocuments(ids: readonly string[]): Promise<StoredDocument[]> {
    const rows = await this.sql.all<DocumentRow>(
      `SELECT id, owner, local, public, deleted, audience, body FROM fedloom_documents
       WHERE id IN (SELECT value FROM json_array_elements_text($1))`,
      [JSON.stringify(ids.map(storable))],
    );
    return rows.map(toDocument);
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

  async #actorWhere(condition: string, value: string): Promise<ActorRecord | undefined> {
    const statement = `SELECT id, addresses, keys, token_hash FROM fedloom_actors WHERE ${condition}`;
    const [row] = await this.sql.all<ActorRow>(statement, [storable(value)]);
    return row && toActor(row);
  }
}
