import { BANNER, type OutputFile } from "./output.js";

/**
 * A `.js` file beside each module, which only passes on to it.
 *
 * No way to write a relative import suits every tool: `tsc` refuses `./types.ts` without a flag, while Next.js, Deno
 * and Node's type stripping look for the very file that `./types.js` names. With these files, both find the module.
 */
export function forwardersTo(files: readonly OutputFile[]): OutputFile[] {
  const modules = files.map(({ path }) => path).filter((path) => path.endsWith(".ts"));
  return modules.map((path) => ({
    path: path.replace(/\.ts$/, ".js"),
    text: [
      BANNER,
      "// This is for the tools that take an import of this file literally, and so do not find its TypeScript.",
      `// @ts-self-types="./${path}"`,
      `export * from "./${path}";\n`,
    ].join("\n"),
    onlyIfAbsent: true,
  }));
}
