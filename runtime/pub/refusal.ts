import { FedloomError } from "../model/errors.js";

/** Why a request or a `send` is turned down. A handler answers with its status, and a body that names the cause. */
export class Refusal extends FedloomError {
  override readonly name: string = "Refusal";
  readonly status: number;
  /** Headers for the answer, such as `Retry-After`. */
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, code: string, message: string, headers: Readonly<Record<string, string>> = {}) {
    super(code, message);
    this.status = status;
    this.headers = headers;
  }
}

/** For a step whose coded errors can only be the fault of its input. */
export async function refusingBadInput<Result>(step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof FedloomError && !(error instanceof Refusal)
      ? new Refusal(400, error.code, error.message)
      : error;
  }
}
