import { Endpoints, Person } from "../../../generated/activitystreams/index.js";
import { CryptographicKey, Multikey } from "../../../generated/security/index.js";
import { iriAt, stringAt } from "../../client/members.js";
import { httpUrlOf } from "../../client/url.js";
import { FedloomError } from "../../model/errors.js";
import { textOf } from "../../model/items.js";
import { exportPublicKey, generateKeyPair } from "../../signatures/index.js";
import type { ActorKey, ActorRecord } from "../database.js";
import { ACCOUNT_COLLECTIONS, fill } from "../http/paths.js";
import type { ServerBase } from "../server.js";
import type { Identified } from "../values/fields.js";
import type { NewAccount } from "./account.js";

const NAME: RegExp = /^\w(?:[\w.-]{0,251}\w)?$/;

/** What a client's `Update` of its own actor cannot change. */
export const FIXED_IN_A_PROFILE: readonly string[] = [
  ...ACCOUNT_COLLECTIONS,
  ...["preferredUsername", "endpoints", "publicKey", "assertionMethod"],
];

export function acctOf(name: string, host: string): string {
  return `acct:${name.toLowerCase()}@${host}`;
}

/** The host's name, with an IPv6 address made fit for a handle. */
export function instanceNameOf(origin: string): string {
  return new URL(origin).hostname.replace(/[[\]:]|\.$/g, "_");
}

export function isName(text: string): boolean {
  return NAME.test(text);
}

export function checkName(name: string): void {
  if (isName(name)) return;
  const rule = 'letters, digits and "_", with "." and "-" inside';
  throw new FedloomError("invalid-name", `${JSON.stringify(name)} cannot be a user name: use ${rule}.`);
}

export function actorIdOf({ origin, paths }: ServerBase, { name, profile }: NewAccount): string {
  checkName(name);
  const shown = (profile && stringAt(profile, "preferredUsername")) ?? name;
  if (shown.toLowerCase() !== name.toLowerCase()) {
    const message = `The preferredUsername ${JSON.stringify(shown)} must be the name "${name}", or WebFinger would not confirm it.`;
    throw new FedloomError("invalid-name", message);
  }
  const id = profile?.id ?? origin + fill(paths.actor, name);
  if (httpUrlOf(id) === undefined) throw new FedloomError("invalid-id", `An actor's id must be a URL, unlike "${id}".`);
  return id;
}

export async function generateKeys(actor: string): Promise<ActorKey[]> {
  const [rsa, ed25519] = await Promise.all([generateKeyPair("rsa"), generateKeyPair("ed25519")]);
  return [
    { id: `${actor}#main-key`, type: "rsa", privateKey: rsa.privateKey },
    { id: `${actor}#ed25519-key`, type: "ed25519", privateKey: ed25519.privateKey },
  ];
}

/** Many servers read one `publicKey` only, so that is the first RSA key, and the rest are in `assertionMethod`. */
export async function publishedKeys(actor: string, keys: readonly ActorKey[]): Promise<object> {
  const main = keys.find(({ type }) => type === "rsa");
  if (main === undefined) throw new FedloomError("missing-key", "An account needs an RSA key to sign its requests.");
  const others = keys
    .filter((key) => key !== main)
    .map(async ({ id, privateKey }) => {
      return Multikey.create({
        id,
        controller: actor,
        publicKeyMultibase: await exportPublicKey(privateKey, "multibase"),
      });
    });
  const [publicKeyPem, assertionMethod] = await Promise.all([exportPublicKey(main.privateKey), Promise.all(others)]);
  return {
    publicKey: [CryptographicKey.create({ id: main.id, owner: actor, publicKeyPem })],
    ...(others.length > 0 && { assertionMethod }),
  };
}

/** The actor document, with all that the application left out. */
export async function completeProfile(
  server: ServerBase,
  account: NewAccount,
  keys: readonly ActorKey[],
): Promise<Identified> {
  const { origin, paths } = server;
  const { name, profile = Person.create() } = account;
  const id = actorIdOf(server, account);
  const collections = ACCOUNT_COLLECTIONS.map((role) => [role, origin + fill(paths[role], name)]);
  const defaults = {
    preferredUsername: name,
    // NodeBB hangs on an actor without a display name.
    name: textOf(profile as Person, "name") ?? name,
    ...Object.fromEntries(collections),
    endpoints: Endpoints.create({ sharedInbox: origin + paths.sharedInbox }),
    ...(await publishedKeys(id, keys)),
  };
  return { ...defaults, ...profile, id };
}

export function addressesOf(
  { origin, paths }: ServerBase,
  name: string,
  profile: Identified,
): ActorRecord["addresses"] {
  const collections = ACCOUNT_COLLECTIONS.map((role) => [role, iriAt(profile, role)]);
  const own = collections.filter(([, url]) => url !== undefined && url !== origin + paths.sharedInbox);
  return { acct: acctOf(name, new URL(profile.id).host), ...Object.fromEntries(own) };
}
