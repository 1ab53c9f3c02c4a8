/** The base of every error that bad input can cause. `code` is stable across releases; `message` is for people. */
export class FedloomError<Code extends string = string> extends Error {
  override readonly name: string = "FedloomError";
  readonly code: Code;

  constructor(code: Code, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
