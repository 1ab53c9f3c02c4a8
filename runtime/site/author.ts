import type { Client } from "../client/client.js";
import { actorIn } from "../client/discovery.js";
import { FetchError } from "../client/errors.js";
import { formatHandle, type Handle, parseHandle } from "../client/handle.js";
import { httpUrlOf } from "../client/url.js";
import { own } from "../model/value.js";
import type { SiteState } from "./state.js";

type Author = SiteState["author"];

/** Finds an actor's id by WebFinger alone, which answers even where the actor's document needs a signed fetch. */
export async function actorIdOf(handle: Handle, client: Client): Promise<string> {
  return actorIn(await client.webFinger(formatHandle(handle)), handle);
}

/**
 * The mention of a site's author. Once WebFinger has given their id it is kept, so that later builds need no network.
 * Until their server answers, the address that most servers use for a profile stands in.
 */
export async function findAuthor(given: string, known: Author, client: Client, warnings: string[]): Promise<Author> {
  const handle = parseHandle(given);
  if (handle === undefined)
    throw new FetchError("invalid-handle", given, "the author must be a handle, like @name@host.");
  const name = `@${formatHandle(handle)}`;
  if (known?.name === name && known.confirmed) return known;
  try {
    return { type: "Mention", name, href: await actorIdOf(handle, client), confirmed: true };
  } catch (error) {
    if (!(error instanceof FetchError && error.transient)) throw error;
    const href = new URL(`https://${handle.host}/@${handle.name}`).href;
    warnings.push(`${name} is mentioned as ${href} until a build can look them up. ${error.message}`);
    return { type: "Mention", name, href, confirmed: false };
  }
}

/**
 * The id of each account that the site is also known as, by the handle or URL that was given. A handle that an earlier
 * build has found is not looked up again, since the old account's server may be gone by now.
 */
export async function findAliases(
  given: readonly string[],
  known: SiteState["aliasIds"] = {},
  client: Client,
): Promise<Record<string, string>> {
  const ids = new Map<string, string>();
  for (const alias of given) {
    const handle = parseHandle(alias);
    if (handle === undefined && httpUrlOf(alias) === undefined) {
      throw new FetchError("invalid-handle", alias, "an alias must be a handle, like @name@host, or an actor's id.");
    }
    ids.set(alias, handle === undefined ? alias : (own(known, alias) ?? (await actorIdOf(handle, client))));
  }
  return Object.fromEntries(ids);
}
