// TypeScript's own compiler, for running `.ts` files as they are. It comes with ts-morph, which the generator needs.
import { createRequire } from "node:module";
import { dirname, relative } from "node:path";
import type { ts } from "ts-morph";
import { FedloomError } from "../../runtime/model/errors.js";

let loaded: typeof ts | undefined;

/** The compiler takes half a second to load, so that waits until it is needed. */
function compiler(): typeof ts {
  loaded ??= (createRequire(import.meta.url)("ts-morph") as { ts: typeof ts }).ts;
  return loaded;
}

/** Whether a path or a URL names TypeScript source that is run as an ES module. */
export function isTypeScript(file: string): boolean {
  return /(?<!\.d)\.(?:ts|mts|tsx)$/.test(file);
}

/** The `tsconfig.json` that governs a file. */
export function configFileFor(file: string): string | undefined {
  const { findConfigFile, sys } = compiler();
  return findConfigFile(dirname(file), sys.fileExists);
}

/** The project's own settings, such as `paths` and `jsx`, under those that Node needs. */
function optionsFor(file: string): ts.CompilerOptions {
  const { sys, getParsedCommandLineOfConfigFile, ModuleKind, ModuleResolutionKind, ScriptTarget, JsxEmit } = compiler();
  const config = configFileFor(file);
  const host = { ...sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const own = config === undefined ? {} : (getParsedCommandLineOfConfigFile(config, {}, host)?.options ?? {});
  const leavesJsx = own.jsx === undefined || own.jsx === JsxEmit.Preserve;
  return {
    ...own,
    module: ModuleKind.ESNext,
    moduleResolution: ModuleResolutionKind.Bundler,
    target: ScriptTarget.ES2022,
    jsx: leavesJsx ? JsxEmit.ReactJSX : (own.jsx as ts.JsxEmit),
    allowJs: true,
    resolveJsonModule: true,
    rewriteRelativeImportExtensions: false,
    sourceMap: false,
    inlineSourceMap: true,
  };
}

/** The file of the user's own that an import names, as TypeScript finds it: `./a.js` and `./a` may both be `a.ts`. */
export function resolveImport(specifier: string, importer: string): string | undefined {
  // Whatever `paths` says, the application must get the copy of fedloom that runs it.
  if (/^(?:node:|fedloom(?:\/|$))/.test(specifier)) return undefined;
  const { resolveModuleName, sys } = compiler();
  const found = resolveModuleName(specifier, importer, optionsFor(importer), sys).resolvedModule;
  const isPackage = found?.isExternalLibraryImport && !specifier.startsWith(".");
  return isPackage ? undefined : found?.resolvedFileName;
}

/** The specifiers that a module imports or requires. The text need not be valid. */
export function importsIn(source: string): string[] {
  const { importedFiles } = compiler().preProcessFile(source, true, true);
  return importedFiles.map(({ fileName }) => fileName);
}

/** The JavaScript of a module. Types are not checked; a syntax error is thrown with its place. */
export function transpile(source: string, fileName: string): string {
  const { transpileModule, flattenDiagnosticMessageText } = compiler();
  const options = { fileName, compilerOptions: optionsFor(fileName), reportDiagnostics: true };
  const { outputText, diagnostics = [] } = transpileModule(source, options);
  // A diagnostic without a file is about a setting, which is the type checker's business.
  const { file, start = 0, messageText } = diagnostics.find((diagnostic) => diagnostic.file !== undefined) ?? {};
  if (file === undefined) return outputText;
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const place = `${relative(".", fileName)}:${line + 1}:${character + 1}`;
  throw new FedloomError("invalid-typescript", `${place}: ${flattenDiagnosticMessageText(messageText, "\n")}`);
}
