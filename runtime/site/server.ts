import { mkdir } from "node:fs/promises";
import { relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isPrivateAddress, literalAddressOf } from "../client/address.js";
import type { Transport } from "../client/transport.js";
import { FedloomError } from "../model/errors.js";
import { createActor } from "../pub/actor.js";
import type { SideEffectActor } from "../pub/api.js";
import type { Clock } from "../pub/clock.js";
import { isPostgresUrl } from "../pub/store/location.js";
import { openDatabase } from "../storage/open.js";
import { assertPrivate, type SiteLocation, type SiteState, type StateFolder } from "./state.js";

/** Where a site is, and what it reaches the world through. */
export interface SiteOptions extends SiteLocation {
  /** Permits `http` and private addresses. The default is whether the site or its inbox has such an address. */
  readonly allowPrivateNetwork?: boolean | undefined;
  readonly transport?: Transport | undefined;
  readonly clock?: Clock | undefined;
}

/** A site's inbox database: where it is now, and what the state keeps of that. */
export interface DatabaseLocation {
  readonly location: string;
  readonly remembered: string;
}

const POSTGRES = "postgres:";

/** Whether private addresses may be requested. A site that has one itself is being tried out, so its peers do too. */
export function allowsPrivateNetwork(
  options: SiteOptions,
  { origin, inbox }: Pick<SiteState, "origin" | "inbox">,
): boolean {
  const isLocal = (url: string): boolean => isPrivateAddress(literalAddressOf(new URL(url).hostname) ?? "");
  return options.allowPrivateNetwork ?? [origin, inbox ?? origin].some(isLocal);
}

export async function locateDatabase(
  options: SiteOptions,
  folder: StateFolder,
  last = "site.db",
): Promise<DatabaseLocation> {
  const { out, database } = options;
  if (database !== undefined && isPostgresUrl(database)) return { location: database, remembered: POSTGRES };
  if (database === undefined && last === POSTGRES) {
    throw new FedloomError(
      "missing-database",
      "This site's inbox is in PostgreSQL, whose URL is not kept. Give it with --db.",
    );
  }
  if (database?.includes("://") && !database.startsWith("file:///")) return { location: database, remembered: last };
  const given = database?.startsWith("file:///") ? fileURLToPath(database) : database;
  const location = given === undefined ? resolve(folder.path, last) : resolve(given);
  await assertPrivate(out, location, "--db");
  await mkdir(folder.path, { recursive: true, mode: 0o700 });
  return { location, remembered: relative(folder.path, location) };
}

/** Works on the server that is the site's inbox, beside any `fedloom serve` that has the same database open. */
export async function withServer<T>(
  { location }: DatabaseLocation,
  state: SiteState,
  options: SiteOptions,
  work: (server: SideEffectActor) => Promise<T>,
): Promise<T> {
  const { transport, clock } = options;
  const { origin } = new URL(state.inbox ?? state.origin);
  const database = await openDatabase(location);
  try {
    const allowPrivateNetwork = allowsPrivateNetwork(options, state);
    const server = await createActor({ origin, database, transport, clock, allowPrivateNetwork });
    return await work(server).finally(() => server.stop());
  } finally {
    await database.close();
  }
}
