import { FetchError } from "../../client/errors.js";
import { FedloomError } from "../../model/errors.js";
import type { AnyType } from "../../model/type.js";
import type { Resource } from "../../model/value.js";
import { refusalOfFetch } from "../remote/fetch.js";
import type { Server } from "../server.js";
import { checkOwnCollection } from "../store/collections.js";
import type { AnyValue } from "../values/fields.js";
import type { ActivitySource, Effect, EffectContext, EffectDefinition, PrepareContext } from "./api.js";
import { readerOf } from "./context/reader.js";
import { withTransactionContext } from "./context/transaction.js";
import type { ActivityRules, ApplyContext, Circumstances } from "./rules.js";

const STEPS = ["reaches", "prepare", "apply", "undo", "arrive"] as const;

function sourceOf({ author, accounts, group }: Circumstances): ActivitySource {
  return { author: author.id, local: author.local, accounts, group };
}

/** Runs a step that may fetch. What cannot be fetched is the fault of the activity, or of its origin. */
async function beforeTransaction<Result>(
  server: Server,
  circumstances: Circumstances,
  step: (context: PrepareContext<unknown>) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await step({ ...readerOf(server), ...sourceOf(circumstances), data: server.data, client: server.client });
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
  await withTransactionContext(context.server, context.change, activity, (operations) =>
    step({ ...operations, ...sourceOf(context), prepared, previous }),
  );
}

function checkDefinition(type: AnyType, definition: EffectDefinition<never, unknown, never>): void {
  if (typeof type?.is !== "function") {
    throw new FedloomError("invalid-effect", "The first argument of defineEffect must be a type, such as Like.");
  }
  const given = STEPS.filter((step) => definition?.[step] !== undefined);
  if (given.length === 0 || given.some((step) => typeof definition[step] !== "function")) {
    throw new FedloomError("invalid-effect", `The effect of ${type.name} needs functions among: ${STEPS.join(", ")}.`);
  }
  for (const name of definition.serves ?? []) checkOwnCollection(name);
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
  const { needs, alongside, serves, reaches, prepare, apply, undo, arrive } = steps;
  const rules: ActivityRules = { type, isDefinedByApplication: true, needs, alongside, serves };
  if (reaches) {
    rules.reaches = async ({ server, account }, activity) => {
      const circumstances = { author: { id: account.id, local: true, collections: new Map() }, accounts: [] };
      return (await beforeTransaction(server, circumstances, (given) => reaches(activity, given))) ?? {};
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
