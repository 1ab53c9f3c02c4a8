import { DatabaseSync, type DatabaseSyncInstance } from "@photostructure/sqlite";

export interface Reminder {
  /** The id of the note that asked for it. */
  readonly request: string;
  readonly dueAt: number;
  /** The JSON of the activity to send. */
  readonly activity: string;
}

/** The reminders that are still to be sent, in a SQLite file that outlives the process. */
export class Reminders {
  readonly #database: DatabaseSyncInstance;

  constructor(file: string) {
    this.#database = new DatabaseSync(file);
    this.#database.exec("PRAGMA busy_timeout = 5000");
    this.#database.exec(
      "CREATE TABLE IF NOT EXISTS reminders (request TEXT PRIMARY KEY, dueAt INTEGER, activity TEXT)",
    );
    this.#database.exec("CREATE INDEX IF NOT EXISTS remindersByTime ON reminders (dueAt)");
  }

  /** A callback may run again after a crash, so a second reminder for one request is ignored. */
  add({ request, dueAt, activity }: Reminder): void {
    this.#database.prepare("INSERT OR IGNORE INTO reminders VALUES (?, ?, ?)").run(request, dueAt, activity);
  }

  due(now: number): Reminder[] {
    return this.#database.prepare("SELECT * FROM reminders WHERE dueAt <= ? ORDER BY dueAt").all(now) as Reminder[];
  }

  remove(request: string): void {
    this.#database.prepare("DELETE FROM reminders WHERE request = ?").run(request);
  }

  close(): void {
    this.#database.close();
  }
}
