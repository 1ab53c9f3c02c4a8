import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { entries } from "../../scripts/package/entries.js";
import { projectRoot } from "../support/cli.js";
import { corpusPath } from "../support/corpus.js";
import { compile, installInto, pack, run, suiteFolder, tool } from "../support/package.js";
import { expectGardenToWork } from "./garden.js";

const folder = suiteFolder();
const project = join(folder, "project");
const sample = corpusPath("../samples/garden.ttl");
const specifiers = entries().map(({ specifier }) => specifier);
const node = (...args: string[]) => run(project, process.execPath, ...args);
const fedloom = (...args: string[]) => run(project, join(project, "node_modules/.bin/fedloom"), ...args);

let tarball: string;
beforeAll(async () => {
  tarball = await pack(folder);
  await installInto(project, "--ignore-scripts", tarball);
});

describe("the tarball", () => {
  test("passes publint", async () => {
    expect(await run(folder, tool("publint"), "run", tarball, "--strict")).toContain("All good");
  });

  test("passes attw", async () => {
    const subpaths = specifiers.map((specifier) => specifier.replace("fedloom", "."));
    const args = [tarball, "--profile", "esm-only", "--format", "ascii", "--entrypoints", ...subpaths];
    expect(await run(folder, tool("attw"), ...args)).toContain("fedloom/vocab/forgefed");
  });
});

describe("installed without scripts or optional peers", () => {
  test("it has no peer, needs no install script, and takes under 70 MB", () => {
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    // This one script only checks that the package's prebuilt library loads. The next test shows that it is not needed.
    const withScripts = Object.keys(packages).filter((name) => packages[name].hasInstallScript);
    expect(withScripts).toEqual(["node_modules/@photostructure/sqlite"]);
    for (const peer of Object.keys(manifest.peerDependencies)) {
      expect(existsSync(join(project, "node_modules", peer)), peer).toBe(false);
    }
    const bytes = readdirSync(join(project, "node_modules"), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .reduce((sum, entry) => sum + statSync(join(entry.parentPath, entry.name)).size, 0);
    console.log(`Installed size: ${(bytes / 1e6).toFixed(1)} MB`);
    expect(bytes).toBeLessThan(70e6);
  });

  test("SQLite opens", async () => {
    const script = `const database = await (await import("fedloom/sqlite")).openSqlite("opened.db");
      console.log((await database.countEntries("none")).all);`;
    expect((await run(project, process.execPath, "--input-type=module", "--eval", script)).trim()).toBe("0");
  });

  test("the example ontology generates, compiles and runs", () =>
    expectGardenToWork(project, "example", join(projectRoot, "examples/garden/garden.ttl")));

  test.skipIf(!existsSync(sample))("the corpus's sample ontology generates, compiles and runs", () =>
    expectGardenToWork(project, "sample", sample),
  );

  test("the frozen extension compiles", async () => {
    cpSync(join(projectRoot, "test/fixtures/frozen-extension"), join(project, "frozen"), { recursive: true });
    expect(await compile(join(project, "frozen"))).toBe("");
  });

  test.each(specifiers)("%s loads by require and by import as one module", async (specifier) => {
    const name = JSON.stringify(specifier);
    const script = `const required = require(${name});
      import(${name}).then((imported) => console.log(imported === required, Object.keys(required).length > 0));`;
    expect(await node("--input-type=commonjs", "--eval", script)).toBe("true true\n");
  });

  test("the entry points share one copy of the model", async () => {
    const script = `import { FedloomError, Note } from "fedloom";
      import * as streams from "fedloom/vocab/activitystreams";
      import { ProofSigner } from "fedloom/signatures";
      const error = await (async () => new ProofSigner("no key").sign({}, { verificationMethod: "did:a:b" }))().catch((e) => e);
      console.log(streams.Note === Note, error instanceof FedloomError);`;
    expect(await node("--input-type=module", "--eval", script)).toBe("true true\n");
  });

  test("every entry point's declarations compile with only Node's types beside them", async () => {
    const lines = specifiers.map((specifier, index) => `export * as entry${index} from "${specifier}";`);
    const types = join(project, "types");
    mkdirSync(types);
    writeFileSync(join(types, "all.ts"), lines.join("\n"));
    const typeRoots = [join(projectRoot, "node_modules/@types")];
    expect(await compile(types, { module: "nodenext", lib: ["es2023"], types: ["node"], typeRoots })).toBe("");
  });

  test("the command knows its version, and opens SQLite", async () => {
    expect(await fedloom("--version")).toBe(`${manifest.version}\n`);
    const added = await fedloom("actor", "add", "ada", "--origin", "https://plot.example", "--db", "a.db", "--json");
    expect(JSON.parse(added).id).toContain("https://plot.example/");
  });
});

describe("bundled", () => {
  const bundle = (contents: string) =>
    build({
      stdin: { contents, resolveDir: project },
      bundle: true,
      format: "esm",
      minify: true,
      write: false,
      metafile: true,
    });

  test("`fedloom` is at most three files", async () => {
    const { metafile } = await bundle(`export * from "fedloom";`);
    expect(Object.keys(metafile.inputs).filter((file) => file !== "<stdin>").length).toBeLessThanOrEqual(3);
  });

  test("`Note` alone leaves out unrelated types and the codec", async () => {
    const [all] = (await bundle(`export { parse, serialize } from "fedloom";`)).outputFiles;
    const [note] = (await bundle(`export { Note } from "fedloom";`)).outputFiles;
    for (const unrelated of ["TentativeAccept", "Ticket", "EmojiReact"]) {
      expect(all.text).toContain(unrelated);
      expect(note.text).not.toContain(unrelated);
    }
    expect(gzipSync(note.contents).length).toBeLessThan(gzipSync(all.contents).length / 3);
  });
});
