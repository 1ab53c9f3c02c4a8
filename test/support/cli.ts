import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));

/** Starts a TypeScript file of this project in one real process, in which `fedloom` names the source. */
export function spawnSource(file: string, args: string[] = [], options: { cwd?: string; env?: object } = {}) {
  const loader = join(projectRoot, "node_modules/tsx/dist/loader.mjs");
  const env = { ...process.env, TSX_TSCONFIG_PATH: join(projectRoot, "tsconfig.json"), ...options.env };
  return spawn(process.execPath, ["--import", loader, join(projectRoot, file), ...args], { cwd: options.cwd, env });
}

/** Runs `fedloom ARGS` to its end. */
export async function runCli(
  args: string[],
  options: { cwd?: string; env?: object; input?: string | Uint8Array } = {},
) {
  const child = spawnSource("cli/main.ts", args, options);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin.on("error", () => {}).end(options.input);
  const [status] = await once(child, "close");
  return { status, ...output };
}

/** A folder that is removed when the running test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
