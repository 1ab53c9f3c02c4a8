import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { type BuildOptions, build, type OutputFile, type Plugin } from "esbuild";
import { root } from "./entries.js";

const MAIN: string = join(root, "runtime/index.ts");

const COMMON = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "neutral",
  target: "es2023",
  packages: "external",
  // The user's runtime or bundler chooses among package.json's `imports`.
  external: ["#*"],
  logLevel: "warning",
} satisfies BuildOptions;

/** The files that `import "fedloom"` loads. */
async function coreFiles(): Promise<Set<string>> {
  const { metafile } = await build({ ...COMMON, entryPoints: [MAIN], write: false, metafile: true });
  const files = new Set([relative(root, MAIN).replaceAll("\\", "/")]);
  for (const file of files) {
    for (const { path, kind, external } of metafile.inputs[file]?.imports ?? []) {
      if (kind === "import-statement" && !external) files.add(path);
    }
  }
  return new Set([...files].map((file) => resolve(root, file)));
}

/**
 * esbuild makes a chunk for each set of entry points that share a file, which would cut the core into dozens of
 * pieces, and Node pays for each at start-up. Here whatever reaches a part of the core reaches all of it: one chunk.
 */
function keepTogether(core: ReadonlySet<string>): Plugin {
  return {
    name: "keep-together",
    setup(hooks): void {
      hooks.onResolve({ filter: /\.[jt]s$/ }, ({ path, importer, resolveDir, namespace }) => {
        const file = resolve(resolveDir, path).replace(/\.js$/, ".ts");
        if (!core.has(file)) return undefined;
        const inside = namespace === "core" || core.has(importer);
        return inside ? { path: file, sideEffects: true } : { path: relative(root, file), namespace: "core" };
      });
      hooks.onLoad({ filter: /./, namespace: "core" }, ({ path }) => ({
        contents: `import ${JSON.stringify(MAIN)}; export * from ${JSON.stringify(join(root, path))};`,
        resolveDir: root,
      }));
    },
  };
}

/** The modules that are mostly names and IRIs, and the one whose constants they use as they load. */
const DATA: RegExp = /^\/\/ (?:generated\/tables|runtime\/model\/(?:term|contexts\/bundled[\w-]*))\.ts\n/;

/**
 * Moves the data in a chunk before its code, which it needs only for functions, and those are hoisted. An application's
 * bundle keeps that order, and gzip packs it about 1% smaller when the names do not stand in the middle of the code.
 */
function withDataFirst(chunk: string): string {
  const sections = chunk.split(/^(?=\/\/ \S+\.ts\n)/m);
  const isHeader = (section: string): boolean => !section.startsWith("// ");
  const rank = (section: string): number => (isHeader(section) ? 0 : DATA.test(section) ? 1 : 2);
  const hasTables = sections.some((section) => section.startsWith("// generated/tables.ts\n"));
  return hasTables ? sections.toSorted((a, b) => rank(a) - rank(b)).join("") : chunk;
}

/** The modules of `keepTogether` hold no code, and leave chunks that hold none. */
function writeWithoutEmptyChunks(files: readonly OutputFile[]): void {
  const empty = new Set(files.filter(({ text }) => text === "").map(({ path }) => basename(path)));
  const dropIfEmpty = (statement: string, path: string): string => (empty.has(basename(path)) ? "" : statement);
  for (const { path, text } of files) {
    if (text === "") continue;
    mkdirSync(dirname(path), { recursive: true });
    const mode = text.startsWith("#!") ? 0o755 : 0o644;
    writeFileSync(path, withDataFirst(text).replace(/^import "(.+)";\n/gm, dropIfEmpty), { mode });
  }
}

/** Writes the JavaScript of `sources` to the same paths under `outdir`, and what they share to `outdir/chunks`. */
export async function bundle(sources: readonly string[], outdir: string): Promise<void> {
  const { outputFiles } = await build({
    ...COMMON,
    write: false,
    entryPoints: sources.map((source) => ({ in: `./${source}`, out: source.replace(/\.ts$/, "") })),
    outdir,
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    plugins: [keepTogether(await coreFiles())],
  });
  writeWithoutEmptyChunks(outputFiles);
}
