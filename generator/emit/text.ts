import type { JSDocStructure, OptionalKind } from "ts-morph";
import { printable } from "../../runtime/model/printable.js";

const WIDTH = 110;

/** Characters that end a line for some tool, or that make text look other than it reads. */
const INVISIBLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** A string, number or boolean as source code. */
export function literal(value: string | number | boolean | null): string {
  return printable(JSON.stringify(value));
}

/** Puts as many items on each line as fit. */
function fill(items: readonly string[], separator: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last === undefined || last.length + item.length >= WIDTH) lines.push(item);
    else lines[lines.length - 1] = last + separator + item;
  }
  return lines;
}

function indented(lines: readonly string[]): string {
  return lines.map((line) => `  ${line.replaceAll("\n", "\n  ")},\n`).join("");
}

/** Items between brackets: on one line if they fit, and otherwise filling several. */
export function list(open: string, items: readonly string[], close: string): string {
  const line = items.join(", ");
  if (line.length <= WIDTH - 20) return open + line + close;
  return `${open.trim()}\n${indented(fill(items, ", "))}${close.trim()}`;
}

/** An object literal with one member a line. Members without a value are left out. */
export function object(members: Readonly<Record<string, string | undefined>>): string {
  const lines = Object.entries(members).flatMap(([key, value]) => (value === undefined ? [] : [`${key}: ${value}`]));
  return `{\n${indented(lines)}}`;
}

export type Datum = string | number | boolean | null;

/** Plain data as source code, member by member, for `object`. */
export function data(members: Readonly<Record<string, Datum | readonly Datum[]>>): Record<string, string> {
  const code = (value: Datum | readonly Datum[]): string =>
    typeof value === "object" && value !== null ? list("[", value.map(literal), "]") : literal(value);
  return Object.fromEntries(Object.entries(members).map(([key, value]) => [key, code(value)]));
}

/** TSDoc from an ontology's prose, in which nothing can end the comment or be taken for a tag or a directive. */
export function docs(prose: string | undefined, deprecated = false): OptionalKind<JSDocStructure>[] {
  const lines = (prose?.split("\n") ?? []).flatMap((line) => {
    const harmless = line
      .replace(INVISIBLE, " ")
      .replaceAll("*/", "*\\/")
      .replace(/(?<=^|[\s{*/])@/g, "\\@")
      .replace(/([@#])(?=__)/g, "$1\\");
    return fill(harmless.trim().split(/ +/), " ");
  });
  if (deprecated) lines.push("@deprecated");
  // A description that starts on a new line is what makes ts-morph put `/**` on a line of its own.
  return lines.length === 0 ? [] : [{ description: (lines.length > 1 ? "\n" : "") + lines.join("\n") }];
}
