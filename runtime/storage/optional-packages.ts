// The optional peer dependencies. Each import is spelt out, so that a bundle holds the package if it is installed, and
// stands in a `try` of its own, which is how a bundler knows that it may be missing. Turbopack needs a comment as well.
import { provideRequire } from "#bundling";
import { StorageError } from "./errors.js";

/** What to throw after a failed import: advice if the package is absent, and otherwise the error itself. */
export function importFailure(name: string, purpose: string, cause: unknown): unknown {
  if (!String((cause as NodeJS.ErrnoException).code).endsWith("MODULE_NOT_FOUND")) return cause;
  return new StorageError("missing-package", `${purpose} needs the package "${name}": npm install ${name}`, { cause });
}

export async function importPg(): Promise<typeof import("pg")["default"]> {
  provideRequire();
  try {
    return (await import(/* turbopackOptional: true */ "pg")).default;
  } catch (cause) {
    throw importFailure("pg", "PostgreSQL", cause);
  }
}

export async function importBullMq(): Promise<typeof import("bullmq")> {
  provideRequire();
  try {
    return await import(/* turbopackOptional: true */ "bullmq");
  } catch (cause) {
    throw importFailure("bullmq", "The distributed queue", cause);
  }
}

export async function importIoRedis(): Promise<Pick<typeof import("ioredis"), "Redis">> {
  provideRequire();
  try {
    return await import(/* turbopackOptional: true */ "ioredis");
  } catch (cause) {
    throw importFailure("ioredis", "A queue on Redis", cause);
  }
}
