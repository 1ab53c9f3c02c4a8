import { FedloomError } from "../model/errors.js";

/** Why a database or a queue failed. */
export type StorageErrorCode =
  | "address-taken"
  | "database-busy"
  | "database-closed"
  | "database-failed"
  | "database-foreign"
  | "database-full"
  | "database-missing"
  | "database-not-empty"
  | "database-too-new"
  | "database-unavailable"
  | "invalid-database-url"
  | "invalid-queue-url"
  | "missing-package"
  | "queue-unavailable"
  | "transaction-ended";

/** A database or a queue could not be opened, or refused an operation. The driver's own error is the `cause`. */
export class StorageError extends FedloomError<StorageErrorCode> {
  override readonly name: string = "StorageError";
}

export function transactionEnded(): StorageError {
  return new StorageError("transaction-ended", "A transaction was used after it had ended. Await each of its calls.");
}

/** An error's message, or else its code: a refused connection to a name with several addresses has no message. */
export function reasonOf(cause: unknown): string {
  const { message, code } = cause as NodeJS.ErrnoException;
  return message || code || String(cause);
}

/** A server's URL without its password and parameters, fit for a message. */
export function withoutSecrets({ protocol, host, pathname }: URL): string {
  return `${protocol}//${host}${pathname}`;
}
