// What `#bundling` names in a bundle for Node. Its imports are spelt out, so that the bundle holds all that it needs.
import { createRequire } from "node:module";
import { resolve } from "node:path";

/**
 * Gives bundled CommonJS packages a way to load Node's own modules. A bundle that is an ES module has no `require`,
 * and esbuild then looks for a global one. Packages also call it long after they were loaded, so it has to stay.
 */
export function provideRequire(): void {
  const isEsModule = typeof __filename === "undefined";
  if (isEsModule) globalThis.require ??= createRequire(resolve(process.argv[1] ?? "bundle"));
}

export function importUndici(): Promise<typeof import("undici")> {
  provideRequire();
  return import("undici");
}

export function importStorage(): Promise<Pick<typeof import("../storage/open.js"), "openDatabase">> {
  return import("../storage/open.js");
}
