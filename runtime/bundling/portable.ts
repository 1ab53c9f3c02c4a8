// What `#bundling` names everywhere but in a bundle for Node, which gets `node.ts` instead.

/** A specifier in a variable keeps a module that only Node can load out of bundles for browsers and workers. */
function importUnbundled<Module>(specifier: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}

/** Is called before a CommonJS package is imported. Outside a bundle, such a package has its own `require`. */
export function provideRequire(): void {}

/** The HTTP client of the default transport on Node. */
export function importUndici(): Promise<typeof import("undici")> {
  return importUnbundled("undici");
}

/** The stores that `createActor` opens by name. */
export function importStorage(): Promise<Pick<typeof import("../storage/open.js"), "openDatabase">> {
  return importUnbundled("fedloom/node");
}
