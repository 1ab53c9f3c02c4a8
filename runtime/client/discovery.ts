import type { JsonObject, Resource } from "../model/value.js";
import { literalAddressOf } from "./address.js";
import { type Documents, jsonOf } from "./documents.js";
import { FetchError } from "./errors.js";
import { formatHandle, type Handle, parseHandle, sameHandle } from "./handle.js";
import { linkElements } from "./links.js";
import { isActivityMediaType } from "./media-type.js";
import { objectsAt, stringAt, valuesAt } from "./members.js";
import type { RequestOptions } from "./options.js";
import { httpUrlOf, requestUrlOf } from "./url.js";

/** A WebFinger answer (RFC 7033). */
export interface Jrd {
  readonly subject?: string;
  readonly aliases: readonly string[];
  readonly links: readonly {
    readonly rel: string;
    readonly type?: string;
    readonly href?: string;
    readonly template?: string;
  }[];
}

/** What a server says of itself. Beyond the software's name, the members are as the server wrote them. */
export type NodeInfo = JsonObject & { readonly software: JsonObject & { readonly name: string } };

const TYPE_PROPERTY = "https://www.w3.org/ns/activitystreams#type";
const NODEINFO_REL: RegExp = /^https?:\/\/nodeinfo\.diaspora\.software\/ns\/schema\/\d\.\d#?$/;

function jrdOf(json: JsonObject): Jrd {
  const isText = (value: unknown): value is string => typeof value === "string";
  const links = objectsAt(json, "links").filter(
    ({ rel, type, href, template }) => isText(rel) && [type, href, template].every((text) => isText(text ?? "")),
  );
  const { subject, ...rest } = json;
  const aliases = valuesAt(json, "aliases").filter(isText);
  return { ...rest, ...(isText(subject) && { subject }), aliases, links: links as unknown as Jrd["links"] };
}

function actorsIn({ links }: Jrd): string[] {
  return links.flatMap(({ rel, type, href }) => (rel === "self" && href && isActivityMediaType(type) ? href : []));
}

/** Lemmy gives a user and a community of the same name one answer, and says in each link which it is. */
function isLabelledGroup(link: object): boolean {
  return objectsAt(link, "properties")[0]?.[TYPE_PROPERTY] === "Group";
}

/** The actors that a WebFinger answer links to. Those of the kind that the handle asks for, group or not, come first. */
export function actorsFor(jrd: Jrd, handle: Handle): [string, ...string[]] {
  const wantedKind = jrd.links.filter((link) => isLabelledGroup(link) === (handle.isGroup ?? false));
  const ids = new Set(actorsIn({ ...jrd, links: [...wantedKind, ...jrd.links] }));
  const [id, ...others] = [...ids].filter((link) => httpUrlOf(link) !== undefined);
  if (id !== undefined) return [id, ...others];
  throw new FetchError("not-an-actor", formatHandle(handle), "its WebFinger answer links to no ActivityPub actor.");
}

export function actorIn(jrd: Jrd, handle: Handle): string {
  return actorsFor(jrd, handle)[0];
}

/** Options for an unsigned request. These documents are public, and a signature would only cost a fetch of our key. */
function unsigned(options: RequestOptions, accept: string): RequestOptions {
  return { ...options, signer: null, headers: { accept } };
}

/** WebFinger, host-meta and NodeInfo. */
export class Discovery {
  readonly #documents: Documents;
  readonly #allowsHttp: boolean;

  constructor(documents: Documents, allowsHttp: boolean) {
    this.#documents = documents;
    this.#allowsHttp = allowsHttp;
  }

  async webFinger(resource: string, options: RequestOptions): Promise<Jrd> {
    const handle = parseHandle(resource);
    if (handle !== undefined) {
      return this.#atHost(handle.host, (origin) => this.#ask(origin, `acct:${formatHandle(handle)}`, options));
    }
    return this.#ask(requestUrlOf(resource).origin, resource, options);
  }

  /** The ids of the actors that a handle's host names, the likeliest first. */
  async actorIdsOf(handle: Handle, options: RequestOptions): Promise<[string, ...string[]]> {
    return actorsFor(await this.webFinger(formatHandle(handle), options), handle);
  }

  /** The handles that an actor's own host gives it, the canonical one first. */
  async claimedHandles(actor: Resource, options: RequestOptions): Promise<Handle[]> {
    const { id = "" } = actor;
    const { origin, host } = requestUrlOf(id);
    const name = stringAt(actor, "preferredUsername");
    const own = name === undefined ? undefined : parseHandle(`${name}@${host}`);
    const jrd = await this.#ask(origin, own ? `acct:${formatHandle(own)}` : id, options).catch(undefinedIfRefused);
    if (jrd === undefined || !actorsIn(jrd).includes(id)) return [];
    const stated = [jrd.subject ?? "", ...jrd.aliases].map(parseHandle);
    return [...stated, own].filter((handle) => handle !== undefined);
  }

  /** An actor's canonical handle. One on another host than the actor's counts only if that host agrees. */
  async handleOf(actor: Resource, options: RequestOptions): Promise<string | undefined> {
    const { host } = requestUrlOf(actor.id ?? "");
    const claimed = await this.claimedHandles(actor, options);
    const own = claimed.find((handle) => handle.host === host);
    const [canonical] = claimed;
    if (canonical === undefined) return undefined;
    if (sameHandle(canonical, own)) return formatHandle(canonical);
    const namedThere = await this.actorIdsOf(canonical, options).catch(undefinedIfRefused);
    return namedThere?.includes(actor.id ?? "") ? formatHandle(canonical) : own && formatHandle(own);
  }

  async nodeInfo(server: string, options: RequestOptions): Promise<NodeInfo> {
    const asJson = unsigned(options, "application/json");
    const index = (origin: string): Promise<JsonObject> =>
      this.#documents.load(`${origin}/.well-known/nodeinfo`, asJson, jsonOf);
    const origin = httpUrlOf(server)?.origin;
    const { links } = jrdOf(await (origin === undefined ? this.#atHost(server, index) : index(origin)));
    const versions = links.filter(({ rel, href }) => href && NODEINFO_REL.test(rel));
    const newest = versions.sort((a, b) => a.rel.localeCompare(b.rel)).at(-1)?.href;
    if (newest === undefined) throw new FetchError("not-found", server, "it links to no NodeInfo document.");
    const info = await this.#documents.load(newest, asJson, jsonOf);
    if (typeof objectsAt(info, "software")[0]?.name === "string") return info as NodeInfo;
    throw new FetchError("invalid-document", newest, "the NodeInfo document names no software.");
  }

  /** Calls `ask` with a host's origin. In development both schemes are tried, `http` first for an IP address. */
  async #atHost<T>(host: string, ask: (origin: string) => Promise<T>): Promise<T> {
    const secure = requestUrlOf(`https://${host}`);
    if (!this.#allowsHttp) return ask(secure.origin);
    const origins = [secure.origin, `http://${secure.host}`];
    const [likely = "", other = ""] = literalAddressOf(secure.hostname) ? origins.reverse() : origins;
    return ask(likely).catch((error) => {
      const unanswered = error instanceof FetchError && ["unreachable", "connection-lost"].includes(error.code);
      return unanswered
        ? ask(other).catch((second) => Promise.reject(second.transient ? error : second))
        : Promise.reject(error);
    });
  }

  async #ask(origin: string, resource: string, options: RequestOptions): Promise<Jrd> {
    const asJrd = unsigned(options, "application/jrd+json, application/json");
    const expand = (template: string): string => template.replace("{uri}", () => encodeURIComponent(resource));
    const standard = expand(`${origin}/.well-known/webfinger?resource={uri}`);
    try {
      return jrdOf(await this.#documents.load(standard, asJrd, jsonOf));
    } catch (error) {
      if (!(error instanceof FetchError && error.code === "not-found")) throw error;
      const template = await this.#hostMetaTemplate(origin, options);
      if (template === undefined || expand(template) === standard) throw error;
      return jrdOf(await this.#documents.load(expand(template), asJrd, jsonOf));
    }
  }

  /** The WebFinger URL in a host's host-meta, which may be all that a domain has whose server is elsewhere. */
  async #hostMetaTemplate(origin: string, options: RequestOptions): Promise<string | undefined> {
    const links = await this.#documents
      .load(`${origin}/.well-known/host-meta`, unsigned(options, "application/xrd+xml"), ({ body }) =>
        linkElements(body),
      )
      .catch(undefinedIfRefused);
    return links?.find((link) => link.get("rel") === "lrdd" && link.has("template"))?.get("template");
  }
}

/** Turns a server's definite "no" into `undefined`. */
function undefinedIfRefused(error: unknown): undefined {
  if (error instanceof FetchError && !error.transient && error.code !== "too-many-fetches") return undefined;
  throw error;
}
