import { readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { describe, expect, onTestFinished, test } from "vitest";
import { SqlDatabase } from "../../runtime/storage/database.js";
import { isSafeVersion } from "../../runtime/storage/drivers/sqlite-engine.js";
import { openDatabase, openDriver, openStorage } from "../../runtime/storage/open.js";
import { importFailure } from "../../runtime/storage/optional-packages.js";
import { openSqlite } from "../../runtime/storage/sqlite.js";
import { documentAt, times } from "../../runtime/testing/contract/support.js";
import { DATABASE_URL, openStore, queryPostgres, storeKinds, temporaryLocation } from "../support/stores.js";

describe.each(storeKinds)("%s", (kind) => {
  test("many may open a new database at once", async () => {
    const location = temporaryLocation(kind);
    const [first, ...others] = await Promise.all(times(5, () => openStore(location)));
    await first.transaction((tx) => tx.putDocument(documentAt("d")));
    for (const other of others) expect(await other.getDocuments(["d"])).toHaveLength(1);
  });

  test("a newer schema is refused, and left as it is", async () => {
    const location = temporaryLocation(kind);
    const driver = await openDriver(location);
    await driver.transaction((sql) => driver.setVersion(sql, 99));
    await driver.close();
    const bytes = () => kind === "SQLite" && readFileSync(location).toString("base64");
    const before = bytes();
    await expect(openDatabase(location)).rejects.toMatchObject({
      code: "database-too-new",
      message: expect.stringContaining("99"),
    });
    expect(bytes()).toBe(before);
  });

  test("a database that must exist is not created", async () => {
    const location = temporaryLocation(kind);
    for (const _ of [1, 2]) {
      await expect(openDatabase(location, { create: false })).rejects.toMatchObject({ code: "database-missing" });
    }
  });

  test("a transaction cannot commit after a failed statement, nor be used after its end", async () => {
    const database = await openStore(temporaryLocation(kind));
    const swallowing = database.transaction(async (tx) => {
      await tx.putDocument(documentAt("d"));
      await tx.putDocument(documentAt("e", { body: null })).catch(() => {});
    });
    await expect(swallowing).rejects.toMatchObject({ code: "database-failed" });
    const leaked = await database.transaction(async (tx) => tx);
    await expect(leaked.putDocument(documentAt("d"))).rejects.toMatchObject({ code: "transaction-ended" });
    expect(await database.getDocuments(["d"])).toEqual([]);
    await database.transaction((tx) => tx.putDocument(documentAt("e")));
  });

  test("a name that no database can hold finds nothing", async () => {
    const database = await openStore(temporaryLocation(kind));
    await database.transaction((tx) => tx.putDocument(documentAt("d")));
    expect(await database.getDocuments(["d\0", "\ud800", "x".repeat(100_000)])).toEqual([]);
    expect([await database.findActor("\0"), await database.getEntry("\0", "\0")]).toEqual([undefined, undefined]);
  });
});

describe("a SQLite file", () => {
  test("is its owner's alone, in a folder made for it, and whole without its log once closed", async () => {
    const file = join(temporaryLocation(), "new folder", "ü.db");
    const database = await openSqlite(file);
    await database.transaction((tx) => tx.putDocument(documentAt("d")));
    await database.close();
    expect(statSync(file).mode & 0o077).toBe(0);
    const moved = join(dirname(file), "moved.db");
    writeFileSync(moved, readFileSync(file));
    expect(await (await openStore(moved)).getDocuments(["d"])).toHaveLength(1);
  });

  test.each([
    ["text", (file) => writeFileSync(file, "These are my notes.\n".repeat(50))],
    ["another program's tables", (file) => new DatabaseSync(file).exec("CREATE TABLE notes (text)")],
  ])("that holds %s is refused, and left as it is", async (_, write) => {
    const file = temporaryLocation();
    write(file);
    const before = readFileSync(file);
    await expect(openSqlite(file)).rejects.toMatchObject({ code: "database-foreign" });
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  test("that another holds locked is waited for, and can still be read", async () => {
    const file = temporaryLocation();
    const [holder, patient] = [await openStore(file), await openStore(file)];
    const impatient = await openSqlite(file, { busyTimeoutMs: 20, synchronous: "full" });
    let waiting: Promise<boolean>;
    await holder.transaction(async (tx) => {
      await tx.mark("m", 0);
      await tx.putDocument(documentAt("d"));
      waiting = patient.transaction((other) => other.mark("m", 0));
      await expect(impatient.transaction(async () => {})).rejects.toMatchObject({ code: "database-busy" });
      expect(await Promise.all([impatient.getDocuments(["d"]), holder.getDocuments(["d"])])).toEqual([[], []]);
    });
    expect(await waiting).toBe(false);
    expect(await impatient.getDocuments(["d"])).toHaveLength(1);
    await impatient.close();
  });

  test("is synchronous=NORMAL, unless a file: URL says otherwise", async () => {
    const file = temporaryLocation();
    for (const [location, synchronous] of [
      [file, 1],
      [`file:${relative(".", file)}?synchronous=full`, 2],
    ]) {
      const driver = await openDriver(location);
      expect([driver.name, ...(await driver.all("PRAGMA synchronous"))]).toEqual([file, { synchronous }]);
      await driver.close();
    }
  });

  test("that is full says so, keeps what it had, and takes more when there is room", async () => {
    const driver = await openDriver(temporaryLocation());
    const database = new SqlDatabase(driver);
    const put = (id, size) => database.transaction((tx) => tx.putDocument(documentAt(id, { body: "x".repeat(size) })));
    await put("small", 1);
    await driver.all("PRAGMA max_page_count = 60");
    await expect(put("large", 1e6)).rejects.toMatchObject({ code: "database-full" });
    expect(await database.getDocuments(["small", "large"])).toMatchObject([{ id: "small" }]);
    await driver.all("PRAGMA max_page_count = 1000");
    await put("large", 1e6);
    await database.close();
  });

  test("is opened by a SQLite that lets processes share it safely", async () => {
    const driver = await openDriver(temporaryLocation());
    const [{ version }] = await driver.all<{ version: string }>("SELECT sqlite_version() AS version");
    await driver.close();
    expect(isSafeVersion(version)).toBe(true);
    const versions = ["3.9.0", "3.45.1", "3.51.2", "3.51.3", "3.51.10", "3.100.0", "4.0.0"];
    expect(versions.filter(isSafeVersion)).toEqual(["3.51.3", "3.51.10", "3.100.0", "4.0.0"]);
  });

  test("cannot be a folder", async () => {
    await expect(openSqlite(dirname(temporaryLocation()))).rejects.toMatchObject({ code: "database-unavailable" });
  });
});

test.each(["", "mysql://127.0.0.1/db", "postgres://[", "postgres://127.0.0.1/db?schema=a;b"])(
  "%j is no database",
  (location) => expect(openDatabase(location)).rejects.toMatchObject({ code: "invalid-database-url" }),
);

test("a queue must be Redis or PostgreSQL", async () => {
  await expect(openStorage({ db: ":memory:", queue: "kafka" })).rejects.toMatchObject({ code: "invalid-queue-url" });
});

test("an optional package that is absent is named", async () => {
  const name = "./absent.js";
  const loading = import(name).catch((cause) => Promise.reject(importFailure("pg", "PostgreSQL", cause)));
  await expect(loading).rejects.toMatchObject({
    code: "missing-package",
    message: expect.stringContaining("npm install pg"),
  });
});

test.runIf(DATABASE_URL)("a search path in the URL's options is kept to", async () => {
  const url = new URL(temporaryLocation("PostgreSQL"));
  const schema = url.searchParams.get("schema");
  await queryPostgres(`CREATE SCHEMA ${schema}`);
  url.search = new URLSearchParams({ options: `-c search_path=${schema}` }).toString();
  await openStore(url.href);
  expect((await queryPostgres(`SELECT version FROM ${schema}.fedloom_schema`)).rowCount).toBe(1);
});

test.runIf(DATABASE_URL)("a connection that has become read-only, as after a failover, is given up", async () => {
  const driver = await openDriver(temporaryLocation("PostgreSQL"));
  onTestFinished(() => driver.close());
  const write = () => driver.transaction((sql) => sql.run("DELETE FROM fedloom_marks"));
  await driver.run("SET default_transaction_read_only = on");
  await expect(write()).rejects.toMatchObject({ code: "database-unavailable" });
  expect(await write()).toBe(0);
});
