// Node's module hooks for TypeScript. Neither one waits for anything, so they serve both of Node's interfaces for hooks.
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isTypeScript, resolveImport, transpile } from "./compiler.js";

interface ResolveContext {
  readonly parentURL?: string | undefined;
}

function isOwnFile(url: string): boolean {
  return url.startsWith("file:") && !url.includes("/node_modules/");
}

export function resolve<Result>(
  specifier: string,
  context: ResolveContext,
  next: (specifier: string, context: ResolveContext) => Result,
): Result {
  const { parentURL = "" } = context;
  const file =
    isOwnFile(parentURL) && isTypeScript(parentURL) ? resolveImport(specifier, fileURLToPath(parentURL)) : undefined;
  const isRunnable = file !== undefined && !/\.d\.[cm]?ts$/.test(file);
  return next(isRunnable ? pathToFileURL(file).href : specifier, context);
}

export function load<Result>(
  url: string,
  context: object,
  next: (url: string, context: object) => Result,
): Result | { format: "module"; source: string; shortCircuit: true } {
  if (!url.startsWith("file:") || !isTypeScript(new URL(url).pathname)) return next(url, context);
  const file = fileURLToPath(url);
  return { format: "module", source: transpile(readFileSync(file, "utf8"), file), shortCircuit: true };
}
