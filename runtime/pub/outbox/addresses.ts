import { sharedInboxOf } from "../../client/actors.js";
import { signerOf } from "../accounts/book.js";
import type { AddressChecker } from "../delivery/options.js";
import { unlessUnreachable } from "../remote/fetch.js";
import type { Server } from "../server.js";
import { contains, hasBlocked, isKey } from "../store/collections.js";
import { getDocument } from "../store/documents.js";

/** Lets the delivery worker check saved inbox addresses against what their actors say now. */
export function addressCheckerOf(root: () => Server): AddressChecker {
  return {
    async refresh(id, { sender, signal, fresh }) {
      const { client, accounts, database, clock } = root();
      const signer = signerOf(await accounts.require(sender));
      const actor = await client.fetchActor(id, { signer, signal, fresh }).catch(unlessUnreachable);
      if (actor?.id !== id) return undefined;
      const address = { actor: id, inbox: actor.inbox, sharedInbox: sharedInboxOf(actor), checkedAt: clock.now() };
      await database.transaction((tx) => tx.saveAddress(address));
      return address;
    },
    async isRecipient(actor, { activity, sender }) {
      const { database } = root();
      const stored = await getDocument(database, activity);
      if (stored === undefined || (await hasBlocked(database, sender, actor))) return false;
      for (const collection of stored.audience.filter(isKey))
        if (await contains(database, collection, actor)) return true;
      return stored.audience.includes(actor);
    },
  };
}
