import type { Signer } from "../../client/options.js";
import { signerOf } from "../accounts/book.js";
import type { Arrival } from "../inbox/arrival.js";
import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import { addressees, isPublic } from "../values/fields.js";

/**
 * The key with which to fetch what a private activity refers to: that of an account that the activity is for, since its
 * server shows the object to addressees alone. For a public activity it is `undefined`, and the instance actor signs.
 */
export async function addresseeKey(
  server: Server,
  { activity, author, accounts }: Arrival,
): Promise<Signer | undefined> {
  if (isPublic(activity)) return undefined;
  const named = addressees(activity);
  const isForFollowers = named.some((iri) => author.collections.has(iri));
  const followers = isForFollowers
    ? await server.database.getEntries(keyOf("localFollowers", author.id), { limit: 1 })
    : [];
  for (const id of [...accounts, ...named, ...followers.map(({ item }) => item)]) {
    const record = await server.accounts.at(id);
    if (record?.id === id) return signerOf(record);
  }
  return undefined;
}
