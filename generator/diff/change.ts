import { printable } from "../../runtime/model/printable.js";

/** What a change can break: documents already sent or stored, or code written against the old types. */
export type Breakage = "documents" | "code";

/** One difference between two versions of a vocabulary. */
export interface Change {
  /** Stable across releases. */
  readonly code: string;
  /** The IRI of the term, or of the vocabulary, in the old version if it is there. */
  readonly term: string;
  /** Empty for a compatible change. */
  readonly breaks: readonly Breakage[];
  readonly message: string;
  /** A safe way to make the change, where there is one. It may have several lines. */
  readonly suggestion?: string | undefined;
}

export const NEITHER: readonly Breakage[] = [];
export const DOCUMENTS: readonly Breakage[] = ["documents"];
export const CODE: readonly Breakage[] = ["code"];
export const BOTH: readonly Breakage[] = ["documents", "code"];

export function breakagesOf(documents: boolean, code: boolean): readonly Breakage[] {
  return [...(documents ? DOCUMENTS : []), ...(code ? CODE : [])];
}

export function isBreaking({ breaks }: Change): boolean {
  return breaks.length > 0;
}

/** A change as one line, with the safe way below it. */
export function formatChange({ code, breaks, message, suggestion }: Change): string {
  const verdict = breaks.length > 0 ? `breaks ${breaks.join(" and ")}` : "compatible";
  const advice = suggestion?.split("\n").map((text) => `  ${text}`) ?? [];
  return [`${verdict}: ${message} [${code}]`, ...advice].map(printable).join("\n");
}
