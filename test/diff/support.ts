import { expect } from "vitest";
import { diff } from "../../generator/diff/index.js";
import { turtle } from "../generator/support.js";

export const SH = "@prefix sh: <http://www.w3.org/ns/shacl#> . ";

export async function changesOf(before: string, after: string) {
  const { changes, diagnostics } = await diff(turtle(SH + before), turtle(SH + after));
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return changes;
}

/** Each change as its code and what it breaks. */
export function summaryOf(changes) {
  return changes.map(({ code, breaks }) => [code, ...breaks].join(" "));
}

/** The Turtle that a change suggests. */
export function adviceIn({ suggestion }) {
  const [, ...statements] = suggestion.split("\n");
  return statements.join("\n");
}
