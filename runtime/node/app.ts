import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Instance, InstanceOptions } from "../instance/index.js";
import type { Vocabulary } from "../model/definitions.js";
import { FedloomError } from "../model/errors.js";
import { Registry } from "../model/registry.js";
import { isObject, type Members } from "../model/value.js";
import { registry as stock } from "../stock.js";

/** What the module that `--app` names contributes to a server. */
export interface App {
  readonly options: Partial<InstanceOptions<unknown>>;
  /** Calls the default export, and gives the function to call at shutdown. */
  setUp(instance: Instance<unknown>): Promise<() => unknown>;
}

const isVocabulary = (value: unknown): boolean => isObject(value) && Array.isArray(value.types);

/** Each export that is read, with what it must be. */
const EXPORTS: Readonly<Record<string, readonly [expected: string, fits: (value: unknown) => boolean]>> = {
  default: ["a function that takes the instance", (value) => typeof value === "function"],
  vocabularies: ["an array of vocabularies", (value) => Array.isArray(value) && value.every(isVocabulary)],
  vocabulary: ["the `vocabulary` of a generated module", isVocabulary],
  registry: ["a registry from this installation of fedloom", (value) => value instanceof Registry],
  options: ["an object of options for createInstance", isObject],
};

function hintFor(cause: unknown): string {
  // Node gives no position for a syntax error in an imported module.
  if (cause instanceof SyntaxError) return " `node --check` shows where; the file must be UTF-8.";
  const isTypeScript = (cause as NodeJS.ErrnoException | undefined)?.code === "ERR_UNKNOWN_FILE_EXTENSION";
  return isTypeScript ? " Compile it, or set NODE_OPTIONS='--import tsx'." : "";
}

function failure(file: string, what: string, cause: unknown): FedloomError {
  const { message = String(cause) } = Object(cause) as Partial<Error>;
  return new FedloomError("app-failed", `${file} ${what}: ${message.replace(/\.$/, "")}.${hintFor(cause)}`, { cause });
}

async function importApp(file: string): Promise<Members> {
  if (!existsSync(file)) throw new FedloomError("unreadable-file", `Cannot read ${file}: there is no such file.`);
  const module: Members = await import(pathToFileURL(file).href).catch((cause: unknown) => {
    throw failure(file, "could not be loaded", cause);
  });
  const found = Object.entries(EXPORTS).filter(([name]) => module[name] !== undefined);
  if (found.length === 0) {
    throw new FedloomError("invalid-app", `${file} exports none of: ${Object.keys(EXPORTS).join(", ")}.`);
  }
  for (const [name, [expected, fits]] of found) {
    if (!fits(module[name]))
      throw new FedloomError("invalid-app", `The export "${name}" of ${file} must be ${expected}.`);
  }
  return module;
}

interface AppModule {
  readonly default?: (instance: Instance<unknown>) => unknown;
  readonly vocabularies?: readonly Vocabulary[];
  readonly vocabulary?: Vocabulary;
  readonly registry?: Registry;
  readonly options?: Partial<InstanceOptions<unknown>>;
}

/** Imports and checks an app module. Without a file, it gives an app that adds nothing. */
export async function loadApp(file: string | undefined): Promise<App> {
  const module: AppModule = file === undefined ? {} : await importApp(file);
  const { options = {}, vocabularies = [], vocabulary, registry = options.registry ?? stock } = module;
  const additions = vocabulary === undefined ? vocabularies : [...vocabularies, vocabulary];
  return {
    options: { ...options, registry: additions.length === 0 ? registry : registry.with(...additions) },
    async setUp(instance) {
      try {
        const result = await module.default?.(instance);
        return () => typeof result === "function" && result();
      } catch (cause) {
        throw failure(`${file}`, "failed to start", cause);
      }
    },
  };
}
