import type { Diagnostic } from "../diagnostic.js";

/** Ends the reading of one file. The other files are still read. */
export class Unreadable extends Error {
  readonly diagnostic: Diagnostic;

  constructor(details: Omit<Diagnostic, "severity">) {
    super(details.message);
    this.diagnostic = { severity: "error", ...details };
  }
}
