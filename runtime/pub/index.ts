export type { Account, Accounts, NewAccount } from "./accounts/account.js";
export { createActor } from "./actor.js";
export type { Callback, CallbackContext, Callbacks, CollectionName, SendOptions, SideEffectActor } from "./api.js";
export type { Clock } from "./clock.js";
export type {
  ActorKey,
  ActorRecord,
  Database,
  DatabaseReader,
  DocumentHeader,
  Entry,
  EntryRange,
  ListedDocument,
  NewEntry,
  StoredDocument,
  Task,
  Transaction,
} from "./database.js";
export type { DeliveryBroker, DeliveryOptions, DeliverySettings } from "./delivery/options.js";
export type * from "./delivery/store.js";
export type { LogEntry, Logger, Telemetry } from "./delivery/telemetry.js";
export type { DeliveryWorker, DrainOptions } from "./delivery/worker.js";
export type * from "./effects/api.js";
export { defineEffect } from "./effects/define.js";
export type { Delegate, Handler, Handlers, Incoming, Posted, Served } from "./http/delegate.js";
export { createCustomActor } from "./http/handlers.js";
export type { Paths } from "./http/paths.js";
export type {
  ActorOptions,
  Credentials,
  FollowDecision,
  HandlerOptions,
  HookContext,
  Limits,
  RateLimit,
  RefusedRequest,
} from "./options.js";
export { Refusal, type RefusalCode } from "./refusal.js";
export type { Retention } from "./retention.js";
export type { Source, SourcePage, SourcePageRequest } from "./source/api.js";
