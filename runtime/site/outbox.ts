import type { Client } from "../client/client.js";
import { FetchError } from "../client/errors.js";
import { iriAt } from "../client/members.js";
import { FedloomError } from "../model/errors.js";
import type { Resource } from "../model/value.js";
import { parse, serialize } from "../stock.js";
import { composeNote, type NoteOptions } from "./note.js";

/** The outbox of somebody who holds its bearer token, on any server that takes posts from clients. */
export class RemoteOutbox {
  readonly #owner: Resource;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #client: Client;

  private constructor(owner: Resource, headers: Readonly<Record<string, string>>, client: Client) {
    this.#owner = owner;
    this.#headers = headers;
    this.#client = client;
  }

  static async open(handleOrUrl: string, token: string, client: Client): Promise<RemoteOutbox> {
    if (!/^[!-~]+$/.test(token)) throw new FedloomError("invalid-option", "A token is ASCII text without spaces.");
    const headers = { authorization: `Bearer ${token}` };
    // A server in signed-fetch mode shows the account's outbox only to somebody whom it knows.
    return new RemoteOutbox(await client.lookup(handleOrUrl, { headers }), headers, client);
  }

  async postNote(options: NoteOptions): Promise<string | undefined> {
    return this.#post(JSON.stringify(serialize(await composeNote(options, this.#owner, this.#client))));
  }

  /** Posts JSON text unchanged. Parsing and writing it would lose a `null`, which removes a member in an `Update`. */
  async postJson(text: string): Promise<string | undefined> {
    parse(text);
    return this.#post(text);
  }

  /** Gives the id of the new activity. */
  async #post(text: string): Promise<string | undefined> {
    const url = iriAt(this.#owner, "outbox");
    if (url === undefined) throw new FetchError("not-an-actor", this.#owner.id ?? "", "it has no outbox.");
    const { status, headers, body } = await this.#client.post(url, new TextEncoder().encode(text), {
      headers: this.#headers,
    });
    if (status < 300) return headers.location;
    const reason = new TextDecoder().decode(body.subarray(0, 500)).replace(/\p{Cc}+/gu, " ");
    throw new FedloomError("outbox-refused", `${url} answered ${status}. ${reason}`.trim());
  }
}
