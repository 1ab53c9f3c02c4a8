import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { build } from "esbuild";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { projectRoot } from "../support/cli.js";

export const ORIGIN = "https://home.example";

let folder: string;

// Dozens of processes start here, so the source is compiled once, and not by each.
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "fedloom-faults-"));
  symlinkSync(join(projectRoot, "node_modules"), join(folder, "node_modules"));
  await build({
    absWorkingDir: projectRoot,
    entryPoints: { main: "cli/main.ts", app: "test/faults/app.js" },
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    outdir: folder,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    logLevel: "error",
  });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Runs `fedloom serve` or `fedloom worker` with the test's app, and resolves once it is at work. */
export async function start(command: "serve" | "worker", args: string[], env = {}) {
  const own = command === "serve" ? ["--origin", ORIGIN, "--port", "0"] : [];
  const shared = ["--app", join(folder, "app.mjs"), "--allow-private-network", "--log", "json", "--log-level", "debug"];
  const child = spawn(process.execPath, [join(folder, "main.mjs"), command, ...own, ...shared, ...args], {
    env: { ...process.env, ...env },
  });
  const exited = once(child, "close");
  const end = async (signal = "SIGKILL") => {
    child.kill(signal);
    return (await exited)[0];
  };
  onTestFinished(() => end());
  const log = [];
  const { address } = await new Promise((resolve, reject) => {
    createInterface(child.stderr).on("line", (line) => {
      log.push(line.startsWith("{") ? JSON.parse(line) : { line });
      if (["listening", "working"].includes(log.at(-1).event)) resolve(log.at(-1));
    });
    exited.then(() => reject(new Error(`${command} ended: ${JSON.stringify(log)}`)));
  });
  return { address, log, pid: child.pid, end };
}
