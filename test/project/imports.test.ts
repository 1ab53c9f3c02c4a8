import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { entries } from "../../scripts/package/entries.js";
import { projectRoot } from "../support/cli.js";

const model = ["runtime/model"];
const core = [...model, "runtime/codegen", "generated", "runtime", "runtime/jsonld", "runtime/bundling"];
const signatures = [...core, "runtime/signatures"];
const client = [...signatures, "runtime/client"];
const pub = [...client, "runtime/pub"];
const storage = [...pub, "runtime/storage"];

/** What each part may import, beside its own files. Imports of types count too. `runtime` is its top files. */
const ALLOWED = {
  "runtime/model": [],
  "runtime/codegen": [...model, "generated", "runtime"],
  generated: [...model, "runtime/codegen"],
  runtime: core,
  // It names the modules that are loaded late, for bundlers; the last test here shows that none is loaded at once.
  "runtime/bundling": ["runtime/storage"],
  "runtime/inspect": core,
  "runtime/jsonld": core,
  "runtime/signatures": core,
  "runtime/client": signatures,
  "runtime/pub": client,
  "runtime/storage": pub,
  "runtime/testing": pub,
  "runtime/instance": pub,
  "runtime/site": [...storage, "runtime/instance"],
  "runtime/node": [...storage, "runtime/instance"],
  generator: model,
  dev: [...storage, "runtime/instance", "runtime/inspect", "runtime/node", "generator"],
};

const partOf = (file: string) => file.match(/^runtime\/[^/]+(?=\/)|^[^/]+/)[0];
const files = ["runtime", "generated", "generator", "dev", "cli"].flatMap((folder) =>
  readdirSync(join(projectRoot, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => `${folder}/${file}`),
);

let edges: { from: string; path: string; kind: string; external?: boolean }[];
beforeAll(async () => {
  const { metafile } = await build({
    absWorkingDir: projectRoot,
    entryPoints: files,
    bundle: true,
    splitting: true,
    format: "esm",
    packages: "external",
    outdir: "unwritten",
    write: false,
    metafile: true,
    logLevel: "error",
  });
  edges = Object.entries(metafile.inputs).flatMap(([from, { imports }]) => imports.map((edge) => ({ from, ...edge })));
});

function typeImportsOf(from: string) {
  const source = readFileSync(join(projectRoot, from), "utf8");
  return [...source.matchAll(/^(?:import|export) type [^;=]* from "(\.[^"]+)\.js";$/gm)].map(([, path]) => ({
    from,
    path: join(from, "..", `${path}.ts`),
  }));
}

function loadedBy(entry: string) {
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const { from, path, kind } of edges) if (from === file && kind === "import-statement") loaded.add(path);
  }
  return [...loaded];
}

test("imports run one way", () => {
  const inner = [...edges.filter((edge) => !edge.external), ...files.flatMap(typeImportsOf)];
  const wrong = inner.filter(({ from, path }) => {
    const [source, target] = [partOf(from), partOf(path)];
    return source !== "cli" && source !== target && target !== "package.json" && !ALLOWED[source]?.includes(target);
  });
  expect(inner.length).toBeGreaterThan(files.length);
  expect(wrong.map(({ from, path }) => `${from} -> ${path}`)).toEqual([]);
});

test("fedloom/instance is built on public entry points alone, so an application can do all that it does", () => {
  const own = files.filter((file) => partOf(file) === "runtime/instance");
  const imports = [
    ...edges.filter(({ from, external }) => !external && own.includes(from)),
    ...own.flatMap(typeImportsOf),
  ];
  const used = new Set(imports.map(({ path }) => path).filter((path) => !own.includes(path)));
  const published = entries().map(({ source }) => source);
  expect(used).toContain("runtime/pub/index.ts");
  expect([...used].filter((path) => !published.includes(path))).toEqual([]);
});

test("the page of `fedloom dev` loads nothing from outside its folder", () => {
  const loaded = loadedBy("dev/page/main.ts");
  expect(loaded.length).toBeGreaterThan(3);
  expect(loaded.filter((path) => !path.startsWith("dev/page/"))).toEqual([]);
});

test("every package that the source imports is a dependency or a peer, and every dependency is used", () => {
  const imported = new Set(
    edges
      .filter(({ external, path }) => external && !/^(?:node:|\.|<)/.test(path))
      .map(({ path }) => path.split("/", path.startsWith("@") ? 2 : 1).join("/")),
  );
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  expect(declared).toEqual(expect.arrayContaining([...imported]));
  // Searched as text, since a package that only Node loads is imported through a variable.
  const source = files.map((file) => readFileSync(join(projectRoot, file), "utf8")).join();
  expect(declared.filter((name) => !source.includes(`"${name}"`) && !source.includes(`"${name}/`))).toEqual([]);
});

test.each(["runtime/index.ts", "runtime/codegen/v1.ts"])("%s loads no dependency and no built-in", (entry) => {
  expect(loadedBy(entry).filter((path) => !files.includes(path))).toEqual([]);
});

test.each(["signatures", "client", "pub", "instance"])("fedloom/%s loads nothing that only Node has", (name) => {
  const loaded = loadedBy(`runtime/${name}/index.ts`);
  expect(loaded.length).toBeGreaterThan(1);
  expect(loaded.filter((path) => /^(?:node:|undici|@photostructure|pg$|bullmq)/.test(path))).toEqual([]);
});
