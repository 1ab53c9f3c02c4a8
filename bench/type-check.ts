import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const projectRoot: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs `tsc` with this project's strict options on every module in a folder, and gives its complaints. */
export function typeCheck(folder: string): string {
  const compilerOptions = { typeRoots: [join(projectRoot, "node_modules/@types")] };
  const config = { extends: join(projectRoot, "tsconfig.json"), compilerOptions, include: ["."] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
  const options = { cwd: folder, encoding: "utf8", maxBuffer: Number.POSITIVE_INFINITY } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], options);
  return status === 0 ? "" : stdout + stderr || `tsc ended with status ${status}`;
}
