// The application as it was: its own tables, and no word of the fediverse.
import { DatabaseSync, type DatabaseSyncInstance } from "@photostructure/sqlite";

export interface Writer {
  readonly name: string;
  readonly displayName: string;
}

export interface Entry {
  readonly id: number;
  readonly writer: string;
  readonly text: string;
  readonly writtenAt: string;
}

export interface Comment {
  readonly entry: number;
  readonly author: string;
  readonly text: string;
}

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS writers (name TEXT PRIMARY KEY COLLATE NOCASE, displayName TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT, writer TEXT NOT NULL REFERENCES writers, text TEXT NOT NULL, writtenAt TEXT NOT NULL);
  CREATE INDEX IF NOT EXISTS entriesByWriter ON entries (writer, id);
  CREATE TABLE IF NOT EXISTS comments (
    id TEXT PRIMARY KEY, entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE, author TEXT NOT NULL, text TEXT NOT NULL);
`;

export class Journal {
  readonly #database: DatabaseSyncInstance;

  constructor(file: string) {
    this.#database = new DatabaseSync(file);
    this.#database.exec(SCHEMA);
  }

  addWriter({ name, displayName }: Writer): void {
    this.#database.prepare("INSERT OR IGNORE INTO writers VALUES (?, ?)").run(name, displayName);
  }

  writer(name: string): Writer | undefined {
    return this.#database.prepare("SELECT * FROM writers WHERE name = ?").get(name);
  }

  write(writer: string, text: string): Entry {
    const insert = this.#database.prepare("INSERT INTO entries VALUES (NULL, ?, ?, ?) RETURNING *");
    return insert.get(writer, text, new Date().toISOString());
  }

  entry(id: number): Entry | undefined {
    return this.#database.prepare("SELECT * FROM entries WHERE id = ?").get(id);
  }

  /** A writer's entries below an id, newest first. */
  entriesBy(writer: string, below: number, limit: number): Entry[] {
    const select = this.#database.prepare("SELECT * FROM entries WHERE writer = ? AND id < ? ORDER BY id DESC LIMIT ?");
    return select.all(writer, below, limit);
  }

  erase(id: number): void {
    this.#database.prepare("DELETE FROM entries WHERE id = ?").run(id);
  }

  saveComment(id: string, { entry, author, text }: Comment): void {
    this.#database.prepare("INSERT OR REPLACE INTO comments VALUES (?, ?, ?, ?)").run(id, entry, author, text);
  }

  eraseComment(id: string, author: string): void {
    this.#database.prepare("DELETE FROM comments WHERE id = ? AND author = ?").run(id, author);
  }

  commentsOn(entry: number): Comment[] {
    return this.#database.prepare("SELECT entry, author, text FROM comments WHERE entry = ?").all(entry);
  }

  close(): void {
    this.#database.close();
  }
}
