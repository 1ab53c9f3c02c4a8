// The least that an inbox can do: check the digest and the RSA signature, parse the JSON and commit one row.
// limit.js PORT DATABASE PUBLIC_KEY
import { createHash, createPublicKey, type KeyObject, verify } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import pg from "pg";
import { loadSqliteEngine } from "../../runtime/storage/drivers/sqlite-engine.js";
import { startReporting } from "../server/report.js";

type Insert = (id: string, body: string) => unknown;

const [port = "", database = "", pem = ""] = process.argv.slice(2);
const key: KeyObject = createPublicKey(pem);
const count: () => void = startReporting();

async function openSqlite(): Promise<Insert> {
  const connection = new (await loadSqliteEngine()).DatabaseSync(database, { timeout: 0 });
  connection.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 4000");
  connection.exec("CREATE TABLE activities (id TEXT PRIMARY KEY, body TEXT)");
  // This also keeps the connection from being collected under its statement.
  process.once("exit", () => connection.close());
  const insert = connection.prepare("INSERT INTO activities VALUES (?, ?)");
  return (id, body) => insert.run(id, body);
}

async function openPostgres(): Promise<Insert> {
  const url = new URL(database);
  const table = `"${url.searchParams.get("schema")}".activities`;
  const pool = new pg.Pool({ connectionString: url.href, max: 10 });
  await pool.query(`CREATE TABLE ${table} (id TEXT COLLATE "C" PRIMARY KEY, body TEXT)`);
  return (id, body) => pool.query(`INSERT INTO ${table} VALUES ($1, $2)`, [id, body]);
}

function isSigned({ url, headers }: IncomingMessage, body: Buffer): boolean {
  const [, names = "", signature = ""] = /headers="([^"]*)".*signature="([^"]*)"/.exec(`${headers.signature}`) ?? [];
  const lines = names.split(" ").map((name) => `${name}: ${name.startsWith("(") ? `post ${url}` : headers[name]}`);
  const isIntact = headers.digest === `SHA-256=${createHash("sha256").update(body).digest("base64")}`;
  return isIntact && verify("sha256", Buffer.from(lines.join("\n")), key, Buffer.from(signature, "base64"));
}

const insert: Insert = await (database.startsWith("postgres") ? openPostgres() : openSqlite());

createServer((request, response) => {
  const chunks: Buffer[] = [];
  request.on("data", (chunk: Buffer) => chunks.push(chunk));
  request.on("end", async () => {
    const body = Buffer.concat(chunks);
    if (!isSigned(request, body)) return response.writeHead(401).end();
    const text = body.toString();
    await insert(JSON.parse(text).id, text);
    count();
    response.statusCode = 202;
    return response.end();
  });
}).listen(Number(port), "127.0.0.1");
