import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.json" with { type: "json" };

// Tests and examples import the package by name, and get the source that tsconfig.json maps it to.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [source]]) => ({
  find: new RegExp(`^${name.replace("*", "(.+)")}$`),
  replacement: fileURLToPath(new URL(source, import.meta.url)).replace("*", "$1"),
}));

const slow = "test/**/*.slow.test.ts";
/** The quick tests that replace globals, or load Fedify, which does. */
const patchGlobals = [
  "test/definitions/bundled-contexts.test.ts",
  "test/generator/read-downloads.test.ts",
  "test/node/plain-post.test.ts",
  "test/signatures/{http,peers,platforms}.test.ts",
];
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  resolve: { alias },
  test: {
    reporters: ["default", "./test/support/summary-reporter.ts"],
    projects: [
      // Loading the source anew for each file would take a third of the time, so these files share their modules.
      {
        extends: true,
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: [slow, ...patchGlobals],
          isolate: false,
          ...timeouts,
        },
      },
      { extends: true, test: { name: "quick-isolated", include: patchGlobals, ...timeouts } },
      { extends: true, test: { name: "slow", include: [slow], testTimeout: 900_000, hookTimeout: 900_000 } },
    ],
  },
});
