// Serves the books of @reader: main.ts ORIGIN PORT. It prints the password, unless BOOKS_PASSWORD gives one.
import { createServer } from "node:http";
import type { Instance } from "fedloom/instance";
import { createListener } from "fedloom/node";
import { createBooks } from "./server.js";

const [origin = "http://127.0.0.1:8080", port = "8080"] = process.argv.slice(2);
const password: string = process.env.BOOKS_PASSWORD || crypto.randomUUID();
const options = { origin, database: `books-${port}.db`, allowPrivateNetwork: origin.startsWith("http:") };
const books: Instance = await createBooks("reader", password, options);
books.start();
createServer(createListener(books)).listen(Number(port), "127.0.0.1");
console.log(`Open ${origin}/${process.env.BOOKS_PASSWORD ? "" : ` and write with the password ${password}`}`);
