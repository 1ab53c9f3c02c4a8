// One transaction among several that commit together.
import type { ActorRecord, Entry, NewEntry, StoredDocument, Task } from "../../pub/database.js";
import { transactionEnded } from "../errors.js";
import { SqlReader } from "../reader.js";
import { type Sql, storable } from "../sql.js";
import { SqlTransaction } from "../transaction.js";
import { HeldRows } from "./rows.js";

/** What the members of a group share. */
export interface Group {
  readonly sql: Sql;
  /** The ids that no document and no entry has, and that no member has used yet. */
  readonly unused: Set<string>;
  /** The ids that members have taken from `unused`. Their rows may still be held back. */
  readonly taken: Set<string>;
  /** The rows of the members that have finished. */
  readonly rows: HeldRows;
}

/** Each held entry is compared with those before it, so an activity for very many accounts stops holding them. */
const MOST_HELD_ENTRIES = 2000;

/** How a member's statements reach the database. Before the first, all that is held back is written. */
class Gate implements Sql {
  /** The member's own rows. */
  readonly rows = new HeldRows();
  /** Set by the first statement. From then on the member has a savepoint, and holds nothing back. */
  opening: Promise<void> | undefined;
  hasEnded = false;
  readonly #group: Group;

  constructor(group: Group) {
    this.#group = group;
  }

  /** Whether the member may do something without writing what is held back. */
  get isHolding(): boolean {
    return this.opening === undefined && !this.hasEnded;
  }

  readonly run: Sql["run"] = async (statement, parameters) => (await this.#open()).run(statement, parameters);

  readonly all: Sql["all"] = async (statement, parameters) => (await this.#open()).all(statement, parameters);

  async #open(): Promise<Sql> {
    const { sql, rows } = this.#group;
    if (this.hasEnded) throw transactionEnded();
    this.opening ??= rows
      .write(sql)
      .then(() => sql.run("SAVEPOINT member"))
      .then(() => this.rows.write(sql));
    await this.opening;
    return sql;
  }
}

/**
 * A transaction that holds back the rows of ids which are known to be new, since their outcome is certain. Whatever
 * else it does goes to the database behind a savepoint, so that its failure undoes nothing of the other members.
 */
export class MemberTransaction extends SqlTransaction {
  readonly #group: Group;
  readonly #gate: Gate;
  /** Reads past the gate, for what no row that is held back can change. */
  readonly #reader: SqlReader;
  readonly #ownIds = new Set<string>();

  constructor(group: Group) {
    const gate = new Gate(group);
    super(gate);
    this.#group = group;
    this.#gate = gate;
    this.#reader = new SqlReader(group.sql);
  }

  /** Ends the member's turn. Its changes become the group's, or are undone. */
  async end(isKept: boolean): Promise<void> {
    const { sql, rows } = this.#group;
    this.#gate.hasEnded = true;
    if (this.#gate.opening === undefined) return isKept ? rows.absorb(this.#gate.rows) : undefined;
    // If the held rows could not be written, that is the group's failure, whatever the member made of it.
    await this.#gate.opening;
    if (!isKept) await sql.run("ROLLBACK TO SAVEPOINT member");
    await sql.run("RELEASE SAVEPOINT member");
  }

  override async insertDocument(document: StoredDocument): Promise<boolean> {
    if (!this.#takes(document.id)) return super.insertDocument(document);
    const { documents } = this.#gate.rows;
    if (documents.has(document.id)) return false;
    documents.set(document.id, document);
    return true;
  }

  override async putDocument(document: StoredDocument): Promise<void> {
    if (this.#takes(document.id)) this.#gate.rows.documents.set(document.id, document);
    else await super.putDocument(document);
  }

  override async addEntry(collection: string, entry: NewEntry): Promise<boolean> {
    const { item, activity } = entry;
    const { entries } = this.#gate.rows;
    const canBeHeld = this.#takes(item) && entries.length < MOST_HELD_ENTRIES && storable(collection) === collection;
    if (!canBeHeld) return super.addEntry(collection, entry);
    if (entries.some((held) => held.item === item && held.collection === collection)) return false;
    entries.push({ collection, item, public: entry.public, activity });
    return true;
  }

  override async putTask(task: Task): Promise<void> {
    if (this.#gate.isHolding) this.#gate.rows.tasks.set(task.id, task);
    else await super.putTask(task);
  }

  override async getDocuments(ids: readonly string[]): Promise<StoredDocument[]> {
    if (!this.#readsPastGate(ids)) return super.getDocuments(ids);
    const others = ids.filter((id) => !this.#ownIds.has(id) && !this.#group.unused.has(id));
    const held = [...new Set(ids)].flatMap((id) => this.#gate.rows.documents.get(id) ?? []);
    return others.length === 0 ? held : [...held, ...(await this.#reader.getDocuments(others))];
  }

  override async getEntry(collection: string, item: string): Promise<Entry | undefined> {
    const isHeld = this.#gate.rows.entries.some((held) => held.item === item && held.collection === collection);
    if (isHeld || !this.#readsPastGate([item])) return super.getEntry(collection, item);
    const isNew = this.#ownIds.has(item) || this.#group.unused.has(item);
    return isNew ? undefined : this.#reader.getEntry(collection, item);
  }

  override findActor(address: string): Promise<ActorRecord | undefined> {
    return this.#gate.isHolding ? this.#reader.findActor(address) : super.findActor(address);
  }

  /** Whether ids can be read while rows are held back: no other member may have written one of them. */
  #readsPastGate(ids: readonly string[]): boolean {
    return this.#gate.isHolding && ids.every((id) => this.#ownIds.has(id) || !this.#group.taken.has(id));
  }

  /** Notes that the member writes under an id, and says whether that may be held back. */
  #takes(id: string): boolean {
    const { unused, taken } = this.#group;
    if (unused.delete(id)) {
      taken.add(id);
      this.#ownIds.add(id);
    }
    return this.#gate.isHolding && this.#ownIds.has(id);
  }
}
