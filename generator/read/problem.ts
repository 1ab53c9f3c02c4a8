import { FedloomError } from "../../runtime/model/errors.js";
import { JsonSyntaxError } from "../../runtime/model/text.js";
import type { Diagnostic } from "../diagnostic.js";

/** Ends the reading of one file. The other files are still read. */
export class Unreadable extends Error {
  readonly diagnostic: Diagnostic;

  constructor(details: Omit<Diagnostic, "severity">) {
    super(details.message);
    this.diagnostic = { severity: "error", ...details };
  }
}

/** The diagnostic for an error that a file caused. Any other error is a bug, and is thrown again. */
export function diagnose(error: unknown, file: string): Diagnostic {
  if (error instanceof Unreadable) return error.diagnostic;
  if (error instanceof JsonSyntaxError) {
    return { severity: "error", code: "syntax-error", file, line: error.line, message: error.message };
  }
  if (error instanceof FedloomError) {
    return { severity: "error", code: error.code, file, message: error.message, suggestion: "Save the file as UTF-8." };
  }
  if (error instanceof RangeError) {
    return { severity: "error", code: "too-deep", file, message: "The file is nested too deeply." };
  }
  if (!(error instanceof Error && "syscall" in error)) throw error;
  const reason = /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message;
  return { severity: "error", code: "unreadable-file", file, message: `It cannot be read: ${reason}.` };
}
