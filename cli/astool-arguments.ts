const SPEC: RegExp = /^--?spec(?:=(.*))?$/s;

/**
 * Lets `generate` be called as go-fed's astool is: `-spec FILE` or `-spec=FILE`, repeated or with commas, and then
 * the output folder. commander cannot read a long option with one dash.
 */
export function withAstoolArguments(args: readonly string[]): string[] {
  if (args[0] !== "generate" || !args.some((arg) => SPEC.test(arg))) return [...args];
  const files: string[] = [];
  const rest: string[] = [];
  for (let index = 1; index < args.length; index++) {
    const arg = args[index] as string;
    const match = SPEC.exec(arg);
    const value = match && (match[1] ?? args[++index]);
    if (value) files.push(...value.split(","));
    else rest.push(arg);
  }
  const [folder = "-"] = rest;
  const needsOut = !folder.startsWith("-") && !rest.some((arg) => /^(?:-o|--out)(?:=|$)/.test(arg));
  return ["generate", ...files, ...(needsOut ? ["--out"] : []), ...rest];
}
