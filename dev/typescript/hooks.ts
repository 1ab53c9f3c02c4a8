// Node's module hooks for TypeScript. Neither one waits for anything, so they serve both of Node's interfaces for hooks.
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { FedloomError } from "../../runtime/model/errors.js";
import { decodeText } from "../../runtime/model/text.js";
import { isTypeScript, resolveImport, transpile } from "./compiler.js";

interface ResolveContext {
  readonly parentURL?: string | undefined;
}

/** The path of the TypeScript file at a URL, if that is what it names. */
function typeScriptFileAt(url = ""): string | undefined {
  const file = url.startsWith("file:") ? fileURLToPath(url) : "";
  return isTypeScript(file) ? file : undefined;
}

function readSource(file: string): string {
  const bytes = readFileSync(file);
  try {
    return decodeText(bytes);
  } catch (cause) {
    throw new FedloomError("invalid-encoding", `${file}: ${(cause as Error).message} Save it as UTF-8.`, { cause });
  }
}

export function resolve<Result>(
  specifier: string,
  context: ResolveContext,
  next: (specifier: string, context: ResolveContext) => Result,
): Result {
  const importer = typeScriptFileAt(context.parentURL);
  const file = importer && resolveImport(specifier, importer);
  const isRunnable = file !== undefined && !/\.d\.[cm]?ts$/.test(file);
  return next(isRunnable ? pathToFileURL(file).href : specifier, context);
}

export function load<Result>(
  url: string,
  context: object,
  next: (url: string, context: object) => Result,
): Result | { format: "module"; source: string; shortCircuit: true } {
  const file = typeScriptFileAt(url);
  if (file === undefined) return next(url, context);
  return { format: "module", source: transpile(readSource(file), file), shortCircuit: true };
}
