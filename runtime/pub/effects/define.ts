import { FetchError } from "../../client/errors.js";
import { FedloomError } from "../../model/errors.js";
import type { AnyType } from "../../model/type.js";
import type { Resource } from "../../model/value.js";
import type { Account } from "../accounts/account.js";
import { refetch, refusalOfFetch } from "../remote/fetch.js";
import type { Server } from "../server.js";
import { checkOwnCollection } from "../store/collections.js";
import type { AnyValue } from "../values/fields.js";
import type { ActivitySource, Effect, EffectContext, EffectDefinition, PrepareContext } from "./api.js";
import { forward } from "./context/forward.js";
import { readerOf } from "./context/reader.js";
import { withTransactionContext } from "./context/transaction.js";
import type { ActivityRules, ApplyContext, Circumstances } from "./rules.js";

const ACTIVITY_STEPS = ["reaches", "inboxes", "prepare", "apply", "undo", "arrive"] as const;
const STEPS = [...ACTIVITY_STEPS, "watch"] as const;

function idOfAccount(account: Account | string): string {
  return typeof account === "string" ? account : account.id;
}

function sourceOf({ author, accounts, group }: Circumstances): ActivitySource {
  return { author: author.id, local: author.local, accounts, group };
}

/** Runs a step that may fetch. What cannot be fetched is the fault of the activity, or of its origin. */
async function beforeTransaction<Result>(
  server: Server,
  circumstances: Circumstances,
  step: (context: PrepareContext<unknown>) => Result | Promise<Result>,
): Promise<Result> {
  const { data, client, limits } = server;
  const { budget = { fetches: limits.fetches } } = circumstances;
  const fetch = async (id: string): Promise<Resource | undefined> => (await refetch(server, id, budget))?.value;
  try {
    return await step({ ...readerOf(server), ...sourceOf(circumstances), data, client, fetch });
  } catch (error) {
    throw error instanceof FetchError ? refusalOfFetch(error) : error;
  }
}

async function inTransaction<Prepared>(
  context: ApplyContext,
  activity: AnyValue,
  prepared: Prepared,
  step: (context: EffectContext<unknown, Prepared>) => unknown,
): Promise<void> {
  const previous = (id: string | undefined): Resource | undefined => context.previous.get(id ?? "");
  const { server, change, json = {} } = context;
  await withTransactionContext(server, change, activity, (operations) =>
    step({
      ...operations,
      ...sourceOf(context),
      prepared,
      previous,
      json,
      forward: async (account) => forward(context, activity, await operations.account(idOfAccount(account))),
    }),
  );
}

function checkDefinition(type: AnyType, definition: EffectDefinition<never, unknown, never>): void {
  if (typeof type?.is !== "function") {
    throw new FedloomError("invalid-effect", "The first argument of defineEffect must be a type, such as Like.");
  }
  const steps = [...STEPS.map((step) => definition?.[step]), ...Object.values(definition?.jobs ?? {})];
  const given = steps.filter((step) => step !== undefined);
  if (given.length === 0 || given.some((step) => typeof step !== "function")) {
    throw new FedloomError("invalid-effect", `The effect of ${type.name} needs functions among: ${STEPS.join(", ")}.`);
  }
  for (const name of [...(definition.serves ?? []), ...(definition.servesWhole ?? [])]) checkOwnCollection(name);
}

/**
 * Says what the activities of a type do, whether they come by an inbox or an outbox. Pass the result to `createActor`
 * in `effects`. The effect of the most specific type wins, over a built-in one too.
 */
export function defineEffect<Value extends Resource, Prepared = undefined, Data = undefined>(
  type: AnyType<Value>,
  definition: EffectDefinition<Value, Prepared, Data>,
): Effect {
  checkDefinition(type, definition);
  const steps = definition as EffectDefinition<AnyValue, unknown, unknown>;
  const { needs, alongside, serves, servesWhole, jobs, reaches, inboxes, prepare, apply, undo, arrive, watch } = steps;
  const ignoresActivities = ACTIVITY_STEPS.every((step) => steps[step] === undefined);
  const traits = { needs, alongside, serves, servesWhole, jobs, ignoresActivities };
  const rules: ActivityRules = { type, isDefinedByApplication: true, ...traits };
  if (reaches) {
    rules.reaches = async ({ server, account }, activity) => {
      const circumstances = { author: { id: account.id, local: true, collections: new Map() }, accounts: [] };
      return (await beforeTransaction(server, circumstances, (given) => reaches(activity, given))) ?? {};
    };
  }
  if (inboxes) {
    rules.inboxes = (server, activity, circumstances) =>
      beforeTransaction(server, circumstances, (given) => inboxes(activity, given));
  }
  if (watch) {
    rules.watch = async (server, change, objectChange) => {
      await withTransactionContext(server, change, undefined, (given) => watch(objectChange, given));
    };
  }
  if (prepare) {
    rules.prepare = (server, activity, circumstances) =>
      beforeTransaction(server, circumstances, (given) => prepare(activity, given));
  }
  if (apply) {
    rules.apply = (context, activity, prepared) =>
      inTransaction(context, activity, prepared, (given) => apply(activity, given));
  }
  if (undo) {
    rules.undo = (context, activity) => inTransaction(context, activity, undefined, (given) => undo(activity, given));
  }
  if (arrive) {
    rules.arrive = (context, activity) =>
      inTransaction(context, activity, undefined, (given) => arrive(activity, given));
  }
  return rules;
}

/** The entries behind the `effects` option. */
export function rulesOfEffects(effects: readonly Effect[] = []): readonly ActivityRules[] {
  const entries = effects as readonly ActivityRules[];
  if (Array.isArray(effects) && entries.every((entry) => entry?.isDefinedByApplication)) return entries;
  throw new FedloomError("invalid-option", "effects must be an array of what defineEffect returns.");
}
