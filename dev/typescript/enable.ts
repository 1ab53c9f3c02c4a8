import nodeModule from "node:module";
import { load, resolve } from "./hooks.js";

/** Whoever started Node with a TypeScript loader of their own choice keeps it. */
function hasOtherLoader(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ""].join(" ");
  return /\b(?:tsx|ts-node|swc-node|jiti)\b/.test(flags) || "Bun" in globalThis || "Deno" in globalThis;
}

/** Lets this process import TypeScript from now on. */
export function enableTypeScript(): void {
  if (hasOtherLoader()) return;
  process.setSourceMapsEnabled(true);
  // Node 22.15 added hooks that need no thread of their own, and later versions deprecate the older kind.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => unknown };
  if (registerHooks) registerHooks({ resolve, load });
  else nodeModule.register(import.meta.resolve("#typescript-hooks"));
}
