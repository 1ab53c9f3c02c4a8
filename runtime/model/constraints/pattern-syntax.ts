import { FedloomError } from "../errors.js";

/** A regular expression as a tree. An `atom` matches one character, and its source is left to JavaScript's engine. */
export type Expression =
  | { readonly kind: "atom"; readonly source: string }
  | { readonly kind: "start" | "end" }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Expression[] }
  | { readonly kind: "repeat"; readonly part: Expression; readonly min: number; readonly max: number };

const TOKEN: RegExp =
  /\[(?:[^\\\]]|\\.)*\]|\\(?:[pPu]\{[^}]*\}|u[dD][89abAB]..\\u[dD][c-fC-F]..|u....|x..|c.|.)|\((?:\?(?:<?[=!]|<[^>]*>|[^:]*:))?|(?:[*+?]|\{[\d,]+\})\??|./gsu;

export function refusal(reason: string): FedloomError {
  return new FedloomError("unsupported-pattern", reason);
}

/** The bounds of a quantifier. Whether it is lazy changes what is captured, but not whether a text matches. */
function boundsOf(token: string | undefined): { min: number; max: number } | undefined {
  const [, sign, min, comma, max] = /^(?:([*+?])|\{(\d+)(,?)(\d*)\})/.exec(token ?? "") ?? [];
  if (sign !== undefined) return { min: sign === "+" ? 1 : 0, max: sign === "?" ? 1 : Infinity };
  return min === undefined ? undefined : { min: +min, max: comma ? +(max || Infinity) : +min };
}

/** Parses a pattern that is valid under the `u` flag. It refuses what no finite automaton here can match. */
export function parsePattern(source: string): Expression {
  const tokens = (source.match(TOKEN) ?? []).toReversed();

  function choice(): Expression {
    const parts = [sequence()];
    while (tokens.pop() === "|") parts.push(sequence());
    return { kind: "choice", parts };
  }

  function sequence(): Expression {
    const parts: Expression[] = [];
    while (![undefined, "|", ")"].includes(tokens.at(-1))) {
      const part = primary(tokens.pop() as string);
      const bounds = boundsOf(tokens.at(-1));
      if (bounds) tokens.pop();
      parts.push(bounds ? { kind: "repeat", part, ...bounds } : part);
    }
    return { kind: "sequence", parts };
  }

  function primary(token: string): Expression {
    if (/^\(\?<?[=!]/.test(token)) throw refusal("it looks ahead or behind");
    if (/^\(\?[^<:]/.test(token)) throw refusal("it changes its flags");
    if (/^\\[1-9k]/.test(token)) throw refusal("it refers back to a group");
    if (/^\\[bB]/.test(token)) throw refusal("it tests for a word boundary");
    if (token[0] === "(") return choice();
    return token === "^" ? { kind: "start" } : token === "$" ? { kind: "end" } : { kind: "atom", source: token };
  }

  return choice();
}
