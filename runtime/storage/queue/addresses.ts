import type { AddressedActor } from "../../pub/delivery/store.js";
import type { Sql } from "../sql.js";

/** The columns of a delivery that say whose inbox its target is. */
export interface AddresseeColumns {
  readonly target: string;
  readonly addressee: string | null;
  /** 1 if the addressee's shared inbox may serve. */
  readonly may_share: number;
}

interface AddressRow {
  readonly actor: string;
  readonly inbox: string;
  readonly shared_inbox: string | null;
  readonly checked_at: number | null;
}

const IS_LISTED: string = "actor IN (SELECT value FROM json_array_elements_text($1))";

/**
 * Reads the saved addresses behind deliveries that are being claimed, and gives a function that describes each one's
 * addressee. An old address counts as checked from now on, so that a server that is down is not asked every time.
 */
export async function claimAddressees(
  sql: Sql,
  rows: readonly AddresseeColumns[],
  { now, checkedBefore = 0 }: { readonly now: number; readonly checkedBefore?: number | undefined },
): Promise<(row: AddresseeColumns) => AddressedActor | undefined> {
  const actors = rows.flatMap(({ addressee }) => addressee ?? []);
  const select = `SELECT actor, inbox, shared_inbox, checked_at FROM fedloom_inboxes WHERE ${IS_LISTED}`;
  const saved = actors.length === 0 ? [] : await sql.all<AddressRow>(select, [JSON.stringify(actors)]);
  const isOld = ({ checked_at: checkedAt }: AddressRow): boolean => checkedAt !== null && checkedAt < checkedBefore;
  const old = saved.filter(isOld).map(({ actor }) => actor);
  if (old.length > 0) {
    await sql.run(`UPDATE fedloom_inboxes SET checked_at = $2 WHERE ${IS_LISTED}`, [JSON.stringify(old), now]);
  }

  const addresses = new Map(saved.map((address) => [address.actor, address]));
  return ({ target, addressee, may_share: mayShare }) => {
    if (addressee === null) return undefined;
    const address = addresses.get(addressee);
    const isInDoubt =
      address !== undefined && (isOld(address) || ![address.inbox, address.shared_inbox].includes(target));
    return { id: addressee, mayShare: mayShare === 1, isInDoubt };
  };
}
