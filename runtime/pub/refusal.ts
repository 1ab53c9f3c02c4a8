import { FedloomError } from "../model/errors.js";
import type { FailureCode } from "../signatures/failure.js";

/** Why the server turns something down. Any other string is an application's own code, or one of `parse`. */
export type RefusalCode =
  | FailureCode
  | ("not-an-object" | "not-an-activity" | "missing-type" | "missing-actor" | "missing-object" | "missing-target")
  | ("invalid-id" | "invalid-property" | "invalid-object" | "invalid-target" | "invalid-cursor" | "invalid-resource")
  | ("too-many-objects" | "too-many-recipients" | "body-too-large" | "rate-limited" | "server-busy")
  | ("redefined-term" | "cannot-undo" | "self-reference" | "key-in-object")
  | ("missing-token" | "invalid-token" | "key-gone" | "key-unreachable" | "actor-mismatch")
  | ("not-owner" | "not-addressee" | "wrong-actor" | "wrong-outbox" | "local-actor" | "blocked")
  | ("foreign-id" | "id-taken" | "edit-conflict" | "not-ready")
  | ("not-found" | "unknown-account" | "unknown-object" | "object-deleted" | "object-unreachable")
  | ("method-not-allowed" | "not-acceptable" | "unsupported-media-type" | "internal-error")
  // The intersection keeps the names above from being merged into `string`, so that editors still offer them.
  | (string & {});

/** Why a request or a `send` is turned down. A handler answers with its status, and a body that names the cause. */
export class Refusal extends FedloomError {
  override readonly name: string = "Refusal";
  declare readonly code: RefusalCode;
  readonly status: number;
  /** Headers for the answer, such as `Retry-After`. */
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, code: RefusalCode, message: string, headers?: Readonly<Record<string, string>>);
  constructor(status: number, code: string, message: string, headers?: Readonly<Record<string, string>>);
  constructor(status: number, code: string, message: string, headers: Readonly<Record<string, string>> = {}) {
    super(code, message);
    this.status = status;
    this.headers = headers;
  }
}

/** Runs a step whose coded errors can only be the fault of its input, and turns those into refusals with status 400. */
export async function refusingBadInput<Result>(step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof FedloomError && !(error instanceof Refusal)
      ? new Refusal(400, error.code, error.message)
      : error;
  }
}
