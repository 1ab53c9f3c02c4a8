import type { RequestListener } from "node:http";
import { formatHandle, parseHandle } from "../../runtime/client/handle.js";
import { createTransport, type RemoteActor, type Transport } from "../../runtime/client/index.js";
import {
  Announce,
  Delete,
  Follow,
  idOf,
  idsOf,
  Like,
  Person,
  PUBLIC,
  type Resource,
  Undo,
} from "../../runtime/index.js";
import { createInstance, type Instance } from "../../runtime/instance/index.js";
import { FedloomError } from "../../runtime/model/errors.js";
import { isObject, type Members } from "../../runtime/model/value.js";
import type { Account } from "../../runtime/pub/index.js";
import type { Card, PeerAction, PeerState } from "../protocol.js";
import { objectIn, PEER_AGENT } from "../traffic/exchange.js";
import { cardOf } from "../traffic/interpret.js";
import type { Report } from "../traffic/journal.js";
import { Tap } from "../traffic/tap.js";
import { complete, prepareDelivery } from "./payload.js";

const MOST_CARDS = 50;
const DELIVERY_LIMITS = { maxBytes: 1 << 16, timeoutMs: 60_000 } as const;

export interface PeerOptions {
  readonly origin: string;
  readonly appOrigin: string;
  onReport(report: Report): void;
  /** Is called when the peer's state may have changed. */
  onChange(): void;
}

/** The second server: a real one that knows only the bundled vocabularies, with one account that the page acts as. */
export class Peer {
  readonly listener: RequestListener;
  readonly account: Account;
  readonly #server: Instance<unknown>;
  readonly #transport: Transport;
  readonly #onChange: () => void;
  /** The posts that the account has seen or written, oldest first. */
  readonly #cards = new Map<string, Card>();
  /** The id behind each handle that has been looked up. */
  readonly #targets = new Map<string, string>();
  /** The latest `Follow` of each actor. */
  readonly #follows = new Map<string, Resource>();
  /** What was sent as a payload, by id, for an application that fetches it. */
  readonly #payloads = new Map<unknown, Members>();

  static async start({ origin, appOrigin, onReport, onChange }: PeerOptions): Promise<Peer> {
    const tap = new Tap("peer", onReport);
    const transport = tap.transport(createTransport({ allowPrivateNetwork: true }), [origin, appOrigin]);
    const client = { userAgent: PEER_AGENT };
    const options = { origin, database: ":memory:", allowPrivateNetwork: true, transport, client };
    const server = await createInstance<unknown>({ ...options, ...tap.hooks() });
    const profile = Person.create({ name: "Bo", summary: "<p>The other account of fedloom dev.</p>" });
    const account = await server.accounts.ensure({ name: "bo", profile });
    server.start();
    return new Peer(server, account, tap, transport, onChange);
  }

  private constructor(
    server: Instance<unknown>,
    account: Account,
    tap: Tap,
    transport: Transport,
    onChange: () => void,
  ) {
    this.#server = server;
    this.account = account;
    this.#transport = transport;
    this.#onChange = onChange;
    this.listener = tap.listener({ fetch: (request) => this.#answer(request) });
    for (const box of [server.inbox, server.outbox]) box.otherwise((activity) => this.#show(activity));
  }

  async state(): Promise<PeerState> {
    const following: string[] = [];
    for await (const id of this.#server.items(this.account, "following")) following.push(id);
    for (const [target, id] of this.#targets) if (following.includes(id)) following.push(target);
    const { id, handle } = this.account;
    return { account: { id, handle }, following, timeline: [...this.#cards.values()].reverse() };
  }

  async act(action: PeerAction): Promise<void> {
    await this.#perform(action);
    this.#onChange();
  }

  async stop(): Promise<void> {
    await this.#server.stop();
    await this.#transport.close?.();
  }

  async #perform(action: PeerAction): Promise<unknown> {
    const [server, account] = [this.#server, this.account];
    switch (action.kind) {
      case "follow": {
        const { id } = await this.#find(action.target);
        return this.#follows.set(id, await server.send(account, Follow.create({ object: id })));
      }
      case "unfollow":
        return server.send(account, Undo.create({ object: this.#follows.get((await this.#find(action.target)).id) }));
      case "post": {
        const handle = parseHandle(action.target.trim());
        const mention = handle ? formatHandle(handle) : await server.client.handleOf(await this.#find(action.target));
        return server.post(account, { text: `@${mention} ${action.text}` });
      }
      case "reply":
        return server.post(account, { text: action.text, replyTo: action.post });
      case "vote":
        return server.vote(account, action.post, action.text);
      case "like":
        return server.send(account, Like.create({ object: action.post }));
      case "boost": {
        const author = this.#cards.get(action.post)?.author;
        return server.send(account, Announce.create({ object: action.post, to: PUBLIC, cc: author }));
      }
      case "payload":
        return this.#deliver(action);
    }
  }

  async #find(target: string): Promise<RemoteActor> {
    const { client } = this.#server;
    const id = this.#targets.get(target) ?? (await client.lookup(target.trim())).id;
    if (id === undefined) throw new FedloomError("invalid-document", `${target} has no id.`);
    this.#targets.set(target, id);
    return client.fetchActor(id);
  }

  /** Posts to the inbox directly, since the outbox would refuse or mend a faulty payload. */
  async #deliver({ target, text, signing, verbatim }: Extract<PeerAction, { kind: "payload" }>): Promise<void> {
    const recipient = await this.#find(target);
    const url = idOf(recipient.inbox) ?? "";
    const json = objectIn(text);
    const activity = json && !verbatim ? complete(json, { sender: this.account.id, recipient: recipient.id }) : json;
    for (const node of [activity, activity?.object]) {
      if (isObject(node)) this.#payloads.set(node.id, { "@context": activity?.["@context"], ...node });
    }
    const content = activity === json ? text : JSON.stringify(activity);
    const { headers, body } = await prepareDelivery(url, content, signing, await this.#signer());
    await this.#transport.send({
      method: "POST",
      url,
      headers: { ...headers, "user-agent": PEER_AGENT },
      body,
      ...DELIVERY_LIMITS,
    });
  }

  async #signer(): Promise<{ key: string; keyId: string }> {
    const record = await this.#server.database.findActor(this.account.id);
    const { id = "", privateKey = "" } = record?.keys.find(({ type }) => type === "rsa") ?? {};
    return { key: privateKey, keyId: id };
  }

  async #answer(request: Request): Promise<Response> {
    const payload = request.method === "GET" && request.url.includes("/payloads/") && this.#payloads.get(request.url);
    if (payload) return Response.json(payload, { headers: { "content-type": "application/activity+json" } });
    return this.#server.fetch(request).finally(() => request.method === "POST" && this.#onChange());
  }

  #show(activity: Resource): void {
    const card = cardOf(activity);
    if (card?.id !== undefined) this.#cards.set(card.id, card);
    if (Delete.is(activity)) for (const id of idsOf(activity.object)) this.#cards.delete(id);
    const [oldest = ""] = this.#cards.keys();
    if (this.#cards.size > MOST_CARDS) this.#cards.delete(oldest);
  }
}
