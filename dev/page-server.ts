import { readFile } from "node:fs/promises";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { json } from "node:stream/consumers";
import { FedloomError } from "../runtime/model/errors.js";
import { checkAction } from "./actions.js";
import { messageOf } from "./errors.js";
import { guarded } from "./loopback.js";
import type { Action, Inspection, Update } from "./protocol.js";
import { transpile } from "./typescript/compiler.js";

/** What the page shows, and acts on. */
export interface PageSubject {
  /** The updates that bring a new page up to date. */
  snapshot(): Update[];
  inspect(exchange: string): Promise<Inspection | undefined>;
  act(action: Action): Promise<void>;
}

const MOST_ACTION_BYTES: number = 8 * 2 ** 20;
const MEDIA_TYPES: Readonly<Record<string, string>> = {
  html: "text/html",
  css: "text/css",
  js: "text/javascript",
  svg: "image/svg+xml",
};

/** With trusted types and no policy, the browser itself refuses to turn any text into markup. */
const HEADERS: Readonly<Record<string, string>> = {
  "content-security-policy":
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/** The page's scripts are shipped as TypeScript, and compiled when the browser asks for them. */
async function readAsset(name: string, extension: string): Promise<string | undefined> {
  const folder = join(dirname(createRequire(import.meta.url).resolve("fedloom/package.json")), "dev/page");
  const file = join(folder, `${name}.${extension === "js" ? "ts" : extension}`);
  const text = await readFile(file, "utf8").catch(() => undefined);
  return text !== undefined && extension === "js" ? transpile(text, file) : text;
}

async function readAction(incoming: IncomingMessage): Promise<Action> {
  // A form on another site cannot send this media type, and a script there would have to ask first.
  const isJson = incoming.headers["content-type"]?.startsWith("application/json");
  if (!isJson || !(Number(incoming.headers["content-length"]) <= MOST_ACTION_BYTES)) {
    throw new FedloomError("invalid-action", "An action is JSON, of at most 8 MiB.");
  }
  return checkAction(await json(incoming).catch(() => undefined));
}

function send(outgoing: ServerResponse, status: number, type: string, body: string): void {
  outgoing.writeHead(status, { ...HEADERS, "content-type": `${type}; charset=utf-8` }).end(body);
}

function eventOf(update: Update): string {
  return `data: ${JSON.stringify(update)}\n\n`;
}

/** Serves the page, and keeps each open one up to date. */
export class PageServer {
  readonly #subject: PageSubject;
  readonly #streams = new Set<ServerResponse>();

  constructor(subject: PageSubject) {
    this.#subject = subject;
  }

  readonly listener: RequestListener = guarded("own", (incoming, outgoing) => {
    this.#route(incoming, outgoing).catch((error) => send(outgoing, 400, "text/plain", messageOf(error)));
  });

  broadcast(update: Update): void {
    for (const stream of this.#streams) stream.write(eventOf(update));
  }

  async #route(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const [path = ""] = (incoming.url ?? "").split("?");
    const route = `${incoming.method} ${path === "/" ? "/index.html" : path}`;
    if (route === "GET /events") return this.#stream(outgoing);
    if (route === "POST /actions") {
      await this.#subject.act(await readAction(incoming));
      return send(outgoing, 200, "text/plain", "");
    }
    const [, exchange] = /^GET \/exchanges\/([\w-]+)$/.exec(route) ?? [];
    const inspection = exchange && (await this.#subject.inspect(exchange));
    if (inspection) return send(outgoing, 200, "application/json", JSON.stringify(inspection));
    const [, name, extension = ""] = /^GET \/([a-z-]+)\.(html|css|js|svg)$/.exec(route) ?? [];
    const asset = name && (await readAsset(name, extension));
    if (asset) return send(outgoing, 200, MEDIA_TYPES[extension] as string, asset);
    send(outgoing, 404, "text/plain", "There is nothing here.");
  }

  #stream(outgoing: ServerResponse): void {
    outgoing.writeHead(200, { ...HEADERS, "content-type": "text/event-stream" });
    outgoing.write(`retry: 500\n\n${this.#subject.snapshot().map(eventOf).join("")}`);
    this.#streams.add(outgoing);
    outgoing.on("close", () => this.#streams.delete(outgoing));
  }
}
