import { type Handle, parseHandle } from "../../client/handle.js";
import { ACTIVITY_JSON } from "../../client/media-type.js";
import { iriAt, stringAt } from "../../client/members.js";
import type { JsonObject } from "../../model/value.js";
import { hostInHandleOf, storedHostsFor } from "../accounts/handle-host.js";
import { acctOf, instanceNameOf } from "../accounts/profile.js";
import type { ActorRecord } from "../database.js";
import { fill } from "../http/paths.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { ACCOUNTS } from "../store/collections.js";
import { getDocument, valueIn } from "../store/documents.js";

const NODEINFO = "http://nodeinfo.diaspora.software/ns/schema/2.1";
const WEBFINGER = "/.well-known/webfinger";
const VERSION = "0.1.0";

function open(body: string, type: string): Response {
  const headers = { "content-type": type, "access-control-allow-origin": "*", "cache-control": "public, max-age=300" };
  return new Response(body, { headers });
}

function openJson(json: JsonObject, type = "application/json"): Response {
  return open(JSON.stringify(json), type);
}

/** A handle is kept in lower case. A source may know a name only with its capitals, so it is asked for that too. */
async function accountWith(server: Server, handle: Handle): Promise<ActorRecord | undefined> {
  const { accounts, options, origin, paths } = server;
  const { name } = handle;
  const record = await accounts.withHandle(handle);
  if (record !== undefined || !options.source || name === name.toLowerCase()) return record;
  const spelt = await accounts.at(origin + fill(paths.inbox, name));
  return storedHostsFor(server, handle).some((host) => spelt?.addresses.acct === acctOf(name, host))
    ? spelt
    : undefined;
}

async function webFinger(server: Server, query: URLSearchParams): Promise<Response> {
  const { accounts, database, origin, paths } = server;
  const resource = query.get("resource") ?? "";
  const handle = parseHandle(resource);
  if (handle === undefined && !URL.canParse(resource)) {
    throw new Refusal(400, "invalid-resource", 'The query needs a "resource": an acct: URI or a URL.');
  }
  const address = handle ? acctOf(handle.name, handle.host) : resource;
  const instanceAcct = acctOf(instanceNameOf(origin), new URL(origin).host);
  const isInstance = [origin, `${origin}/`, origin + paths.instanceActor, instanceAcct].includes(address);
  const record = isInstance
    ? await accounts.instance()
    : await (handle ? accountWith(server, handle) : accounts.at(address));
  const stored = await getDocument(database, record?.id);
  if (record === undefined || stored === undefined)
    throw new Refusal(404, "unknown-account", "There is no such account.");
  if (stored.deleted) throw new Refusal(410, "object-deleted", "The account has been deleted.");

  const profile = valueIn(server, stored);
  const page = iriAt(profile, "url");
  const links = [
    { rel: "self", type: ACTIVITY_JSON, href: record.id },
    ...(page === undefined ? [] : [{ rel: "http://webfinger.net/rel/profile-page", type: "text/html", href: page }]),
  ];
  const wanted = query.getAll("rel");
  const jrd = {
    subject: `acct:${stringAt(profile, "preferredUsername")}@${hostInHandleOf(server, record.id)}`,
    aliases: [record.id],
    links: links.filter(({ rel }) => wanted.length === 0 || wanted.includes(rel)),
  };
  return openJson(jrd, "application/jrd+json");
}

function hostMeta(template: string): Response {
  const escaped = template.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const link = `<Link rel="lrdd" type="application/jrd+json" template="${escaped}"/>`;
  const xrd = `<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">${link}</XRD>`;
  return open(`<?xml version="1.0" encoding="UTF-8"?>\n${xrd}\n`, "application/xrd+xml");
}

async function nodeInfo({ database, options }: Server): Promise<Response> {
  const document = {
    version: "2.1",
    software: { name: "fedloom", version: VERSION },
    protocols: ["activitypub"],
    services: { inbound: [], outbound: [] },
    openRegistrations: false,
    usage: { users: { total: (await database.countEntries(ACCOUNTS)).all } },
    metadata: {},
  };
  return openJson({ ...document, ...options.nodeInfo }, `application/json; profile="${NODEINFO}#"`);
}

/** WebFinger, host-meta, NodeInfo and the health check. */
export async function discover(server: Server, { pathname, searchParams }: URL): Promise<Response | undefined> {
  const { origin, paths } = server;
  const template = `${origin}${WEBFINGER}?resource={uri}`;
  switch (pathname) {
    case WEBFINGER:
      return webFinger(server, searchParams);
    case "/.well-known/host-meta":
      return hostMeta(template);
    case "/.well-known/host-meta.json":
      return openJson({ links: [{ rel: "lrdd", type: "application/jrd+json", template }] });
    case "/.well-known/nodeinfo":
      return openJson({ links: [{ rel: NODEINFO, href: origin + paths.nodeInfo }] });
    case paths.nodeInfo:
      return nodeInfo(server);
    case paths.health: {
      const state = await server.checkHealth();
      return Response.json(state, { status: state.ok ? 200 : 503, headers: { "cache-control": "no-store" } });
    }
    default:
      return undefined;
  }
}
