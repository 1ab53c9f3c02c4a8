import { type Command, InvalidArgumentError } from "commander";

/** A time as RFC 3339 text, from that or from a `Date` header's value. */
export function timeArgument(text: string): string {
  const rfc3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/.test(text);
  const time = rfc3339 || text.endsWith(" GMT") ? Date.parse(text) : Number.NaN;
  if (Number.isNaN(time)) throw new InvalidArgumentError("Give a time with its zone, such as 2030-01-31T12:00:00Z.");
  return rfc3339 ? text : new Date(time).toISOString();
}

export function originArgument(text: string): string {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError("Give a URL such as https://example.com.");
}

/** Whether an argument is a key itself. Taken for a file's name, a private key would be echoed in the error. */
export function isKeyText(argument: string): boolean {
  return /-----BEGIN |^\s*\{|^did:key:|^[zu][\w-]{44,}$/.test(argument);
}

/** Not a parser of the option, since commander quotes the value that one refuses. */
export function refuseKeyText(argument: string | undefined, command: Command): void {
  if (isKeyText(argument ?? "")) command.error("error: --key takes the name of a file, not the key itself");
}
