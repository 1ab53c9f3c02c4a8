import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll } from "vitest";
import { projectRoot } from "./cli.js";

// npm hands its own settings to scripts, and they would point a nested npm back at the checkout.
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(?:registry|cache|userconfig)$)/.test(name)),
);
export const environment = { ...inherited, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };

/** Runs a program to its end and gives its standard output. A failure's message has both streams. */
export async function run(cwd: string, program: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env: environment, maxBuffer: 1 << 26, timeout: 600_000 }))
      .stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

export const tool = (name: string) => join(projectRoot, "node_modules/.bin", name);

/** A folder that is removed after the file's last test. */
export function suiteFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Copies what a clone would hold, with uncommitted changes, so that no test builds in the checkout. */
export async function copyCheckout(folder: string) {
  const listed = await run(projectRoot, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0")) {
    if (file !== "" && existsSync(join(projectRoot, file))) cpSync(join(projectRoot, file), join(folder, file));
  }
  return folder;
}

/** Builds and packs the package in `folder`, and gives the tarball's path. */
export async function pack(folder: string) {
  const source = await copyCheckout(join(folder, "source"));
  symlinkSync(join(projectRoot, "node_modules"), join(source, "node_modules"));
  await run(source, "npm", "pack", "--pack-destination", folder);
  return join(
    folder,
    readdirSync(folder).find((file) => file.endsWith(".tgz")),
  );
}

/** Makes an empty ES module project in `folder` and runs `npm install` there. */
export async function installInto(folder: string, ...args: string[]) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...args);
  return folder;
}

const STRICT = {
  target: "es2023",
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  isolatedModules: true,
  skipLibCheck: false,
  types: [],
};

/** Compiles a folder's TypeScript under the strictest flags, declarations of packages included, into `out/`. */
export function compile(folder: string, options: object = { module: "nodenext" }) {
  const compilerOptions = { ...STRICT, rootDir: ".", outDir: "out", ...options };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  return run(folder, tool("tsc"));
}
