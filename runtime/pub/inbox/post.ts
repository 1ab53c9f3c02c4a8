import { FetchError } from "../../client/errors.js";
import { originOf } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import type { Posted } from "../http/delegate.js";
import { Refusal } from "../refusal.js";
import { checkNotShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import type { Node } from "../values/fields.js";
import { accept, checkEcho } from "./accept.js";
import { checkIncoming } from "./admit.js";
import { authenticate, findSigner } from "./authenticate.js";
import type { Throttle } from "./rate-limit.js";

/** The account whose inbox is at a URL; none for the shared inbox. */
async function ownersOf({ origin, paths, accounts }: Server, { pathname }: URL): Promise<string[]> {
  if (pathname === paths.sharedInbox) return [];
  const record = await accounts.at(origin + pathname);
  if (record?.addresses.inbox === origin + pathname) return [record.id];
  throw new Refusal(404, "unknown-account", "No account has this inbox.");
}

export async function postInbox(server: Server, posted: Posted<unknown>, throttle: Throttle): Promise<void> {
  const accounts = await ownersOf(server, posted.url);
  checkIncoming(server, posted.value);
  const signer = await findSigner(server, posted);
  if (signer === "gone") return;
  // An origin is counted only once it is proven, so that nobody can use up another's allowance.
  if (signer !== undefined) {
    throttle(originOf(signer.id) ?? signer.id);
    await checkNotShutOut(server, signer.id);
  }
  const [actor = ""] = idsOf((posted.value as Node).actor);
  if (signer !== undefined && (await server.accounts.isLocal(actor))) return checkEcho(server, posted.value, actor);
  const budget = { fetches: server.limits.fetches };
  const vouched = await authenticate(server, posted, signer, budget);
  if (signer === undefined) throttle(`unsigned ${originOf(vouched.actor.id)}`);
  const relayer = signer?.id === vouched.actor.id ? undefined : signer;
  const through = accounts.length === 0 ? "shared-inbox" : "own-inbox";
  await accept(server, vouched, { posted, budget, relayer, accounts, through }).catch((error) => {
    if (!(error instanceof FetchError)) throw error;
    throw new Refusal(503, "object-unreachable", `${error.url} cannot be fetched now.`, { "retry-after": "60" });
  });
}
