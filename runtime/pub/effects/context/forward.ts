import type { Account } from "../../accounts/account.js";
import { Refusal } from "../../refusal.js";
import { keyOf } from "../../store/collections.js";
import { withoutBlind } from "../../values/blind.js";
import type { AnyValue, Identified } from "../../values/fields.js";
import type { ApplyContext } from "../rules.js";

/** Queues the activity in hand, as it came, for an account's followers. They check it by its proof, or at its origin. */
export async function forward(context: ApplyContext, activity: AnyValue, account: Account | undefined): Promise<void> {
  const { server, change, author, json = {} } = context;
  if (account === undefined) throw new Refusal(404, "unknown-account", "Only a local account can forward.");
  await change.enqueue({
    activity: activity.id ?? "",
    sender: account.id,
    body: new TextEncoder().encode(JSON.stringify(withoutBlind(json))),
    orderingKey: server.effects.orderingKeyOf(activity as Identified),
    collections: [keyOf("followers", account.id)],
    except: [author.id],
  });
}
