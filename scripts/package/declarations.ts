import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./entries.js";

/** tsc declares every file that the code imports, but users' compilers only follow what the declarations import. */
function removeUnreachable(sources: readonly string[], outDir: string): void {
  const reached = new Set(sources.map((source) => join(outDir, source.replace(/\.ts$/, ".d.ts"))));
  for (const file of reached) {
    const code = readFileSync(file, "utf8").replace(/^\s*\/\*\*.*?\*\//gms, "");
    for (const [, path] of code.matchAll(/(?:\bfrom |\bimport[ (])"(\.[^"]+)\.js"/g))
      reached.add(join(file, "..", `${path}.d.ts`));
  }
  for (const name of readdirSync(outDir, { recursive: true, encoding: "utf8" })) {
    if (name.endsWith(".d.ts") && !reached.has(join(outDir, name))) rmSync(join(outDir, name));
  }
}

/** Writes the declarations of `sources`, and of what they mention, to the same paths under `outDir`. */
export function declare(sources: readonly string[], outDir: string): void {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-tsconfig-"));
  const project = {
    extends: join(root, "tsconfig.json"),
    compilerOptions: {
      rootDir: root,
      outDir,
      typeRoots: [join(root, "node_modules/@types")],
      noEmit: false,
      // Checking is the job of `npm run typecheck`; an install by git URL should not repeat it.
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      stripInternal: true,
    },
    include: [],
    files: sources.map((source) => join(root, source)),
  };
  try {
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(project));
    // Standard output stays clean for `npm pack --json`.
    execFileSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "--project", folder], {
      stdio: ["ignore", 2, 2],
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
  removeUnreachable(sources, outDir);
}
