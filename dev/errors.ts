/** An error's message, with its code if it has one, as the command line prints it. */
export function messageOf(error: unknown): string {
  const { message = String(error), code } = Object(error) as Partial<NodeJS.ErrnoException>;
  return typeof code === "string" ? `${message} [${code}]` : message;
}

/** The lines of an error's stack that are in the user's own files, found in its deepest cause that has any. */
export function placesOf(error: unknown): string[] {
  if (!(error instanceof Error)) return [];
  const inCause = placesOf(error.cause);
  if (inCause.length > 0) return inCause;
  const frames = (error.stack ?? "").split("\n").filter((line) => /^\s+at .*:\d+:\d+\)?$/.test(line));
  return frames.filter((line) => !/node_modules|[ (]node:/.test(line)).slice(0, 3);
}

/** An error as its author needs it: what went wrong, and where. */
export function explain(error: unknown): string {
  return [messageOf(error), ...placesOf(error)].join("\n");
}
