import type { Database } from "../../pub/index.js";
import { allEntries } from "../entries.js";
import type { SkippedRow } from "./block-list.js";
import { domainsOf, requireDomain } from "./domain.js";

/** What an import did. */
export interface ImportedBlocks {
  /** The domains that were not blocked before. */
  readonly added: readonly string[];
  readonly skipped: readonly SkippedRow[];
}

/** The servers that are shut out, with their subdomains. Other processes see a change within a second. */
export interface DomainBlocks {
  /** Blocks a domain, and says whether that is new. */
  add(domain: string): Promise<boolean>;
  /** Lifts a block, and says whether there was one. What it hid is shown again. */
  remove(domain: string): Promise<boolean>;
  /** The blocked domains, in alphabetical order. */
  list(): Promise<string[]>;
  /** Whether a block covers a URL, such as an actor's id. */
  covers(url: string): Promise<boolean>;
  /** Blocks what Mastodon's CSV export suspends. A file with a bad row is refused whole. */
  importCsv(csv: string): Promise<ImportedBlocks>;
}

const BLOCKED = "instance:blockedDomains server";
const CHECK_EVERY_MS = 1000;

interface Snapshot {
  /** The size of the list and its newest position, one of which any change alters. */
  readonly version: string;
  readonly domains: ReadonlySet<string>;
}

/** Keeps the list in memory, so that a request costs no read of the store. */
export class StoredDomainBlocks implements DomainBlocks {
  readonly #database: Database;
  #snapshot: Snapshot | undefined;
  #current: Promise<Snapshot> | undefined;
  #checkedAt = 0;

  constructor(database: Database) {
    this.#database = database;
  }

  async add(domain: string): Promise<boolean> {
    return (await this.#addAll([requireDomain(domain)])).length > 0;
  }

  async remove(domain: string): Promise<boolean> {
    const item = requireDomain(domain);
    const wasBlocked = await this.#database.transaction((tx) => tx.removeEntry(BLOCKED, item));
    this.#current = undefined;
    return wasBlocked;
  }

  async list(): Promise<string[]> {
    return [...(await this.#load()).domains].sort();
  }

  async covers(url: string): Promise<boolean> {
    if (this.#current === undefined || performance.now() - this.#checkedAt > CHECK_EVERY_MS) {
      this.#checkedAt = performance.now();
      this.#current = this.#load().catch((error) => {
        this.#current = undefined;
        throw error;
      });
    }
    const { domains } = await this.#current;
    return domains.size > 0 && domainsOf(url).some((domain) => domains.has(domain));
  }

  async importCsv(csv: string): Promise<ImportedBlocks> {
    const { readBlockList } = await import("./block-list.js");
    const { domains, skipped } = readBlockList(csv);
    return { added: await this.#addAll(domains), skipped };
  }

  async #addAll(domains: readonly string[]): Promise<string[]> {
    const added = await this.#database.transaction(async (tx) => {
      const fresh: string[] = [];
      for (const item of domains) if (await tx.addEntry(BLOCKED, { item, public: false })) fresh.push(item);
      return fresh;
    });
    this.#current = undefined;
    return added;
  }

  /** Reads the whole list again only if it has changed. */
  async #load(): Promise<Snapshot> {
    const [newest] = await this.#database.getEntries(BLOCKED, { limit: 1 });
    const version =
      newest === undefined ? "" : `${newest.position} ${(await this.#database.countEntries(BLOCKED)).all}`;
    if (this.#snapshot?.version !== version) {
      const entries = newest === undefined ? [] : await allEntries(this.#database, BLOCKED);
      this.#snapshot = { version, domains: new Set(entries.map(({ item }) => item)) };
    }
    return this.#snapshot;
  }
}
