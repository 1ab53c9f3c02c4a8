import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { entries } from "../../scripts/package/entries.js";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { freePort } from "../support/free-port.js";
import { installInto, pack, run, suiteFolder } from "../support/package.js";
import { DATABASE_URL, REDIS_URL, temporaryPrefix, temporarySchema } from "../support/stores.js";
import { expectBotToFederate, startProcess } from "./deployed.js";

const folder = suiteFolder();
const project = join(folder, "project");
const node24 = join(projectRoot, ".cache/runtimes/node_modules/node24/bin/node");

beforeAll(async () => {
  await installInto(project, "--ignore-scripts", await pack(folder), "typescript@5.9");
});

/** It loads each thing that fedloom loads late: a store, a queue, the HTTP client and the JSON-LD processor. */
const SERVER = `
import { createServer } from "node:http";
import { Create, first, Note } from "fedloom";
import { parseJsonLd } from "fedloom/jsonld";
import { createListener, openDatabase } from "fedloom/node";
import { openBullMq } from "fedloom/postgres";
import { createActor } from "fedloom/pub";

async function main() {
  const { ORIGIN: origin, DB: db = "bot.db", QUEUE: queue } = process.env;
  const database = queue ? await openDatabase(db) : db;
  const broker = queue ? await openBullMq(queue, database) : undefined;
  const actor = await createActor({ origin, database, delivery: { broker }, allowPrivateNetwork: true });
  const bot = await actor.accounts.ensure({ name: "hello" });
  const expanded = { "@type": Note.iri, "https://www.w3.org/ns/activitystreams#content": "<p>Hello to you too.</p>" };
  const { content } = await parseJsonLd([expanded]);
  actor.inbox.on(Create, (create, { reply }) => reply(bot, first(create.object), { content }));
  actor.start();
  createServer(createListener(actor)).listen(new URL(origin).port, "127.0.0.1");
}
main();
`;

describe.skipIf(!process.env.CI && !existsSync(node24))("a server bundled by esbuild, alone in a folder", () => {
  /** `nodePaths` is where packages are found that the project has not installed. */
  async function deploy(format: "esm" | "cjs", env = {}, nodePaths: string[] = []) {
    const host = temporaryFolder();
    const file = format === "esm" ? "server.mjs" : "server.cjs";
    const stdin = { contents: SERVER, resolveDir: project };
    const options = { stdin, bundle: true, platform: "node", format, nodePaths, logLevel: "silent" } as const;
    const { warnings } = await build({ ...options, outfile: join(host, file) });
    expect([warnings, readdirSync(host)]).toEqual([[], [file]]);
    const origin = `http://127.0.0.1:${await freePort()}`;
    await startProcess(origin, host, [node24, file], { ORIGIN: origin, ...env });
    return origin;
  }

  test.each(["esm", "cjs"] as const)("federates on SQLite as %s", async (format) => {
    await expectBotToFederate(await deploy(format));
  });

  test("names the package that PostgreSQL needs, if that was not installed", async () => {
    const started = deploy("esm", { DB: "postgres://127.0.0.1:1/none" });
    await expect(started).rejects.toThrow(/npm install pg.*missing-package/s);
  });

  test.skipIf(!DATABASE_URL || !REDIS_URL).each(["Redis", "PostgreSQL"])("queues through %s", async (kind) => {
    const DB = temporarySchema();
    const env = { DB, QUEUE: kind === "Redis" ? temporaryPrefix() : DB };
    await expectBotToFederate(await deploy("esm", env, [join(projectRoot, "node_modules")]));
  });
});

describe("a CommonJS project under TypeScript 5", () => {
  const commonJs = join(project, "commonjs");
  const tsc = (options: object) => {
    const compilerOptions = {
      strict: true,
      target: "es2023",
      types: ["node"],
      rootDir: ".",
      outDir: "out",
      ...options,
    };
    writeFileSync(join(commonJs, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    return run(commonJs, process.execPath, join(project, "node_modules/typescript/bin/tsc"));
  };

  beforeAll(async () => {
    mkdirSync(join(commonJs, "node_modules"), { recursive: true });
    symlinkSync(join(projectRoot, "node_modules/@types"), join(commonJs, "node_modules/@types"));
    writeFileSync(join(commonJs, "package.json"), "{}");
    const ontology = join(projectRoot, "examples/garden/garden.ttl");
    await run(commonJs, join(project, "node_modules/.bin/fedloom"), "generate", ontology, "--out", "garden");
    const program = `import { createActor } from "fedloom/pub";
      import { registry, Water } from "./garden";
      ${entries()
        .map(({ specifier }, index) => `export * as entry${index} from "${specifier}";`)
        .join("\n")}
      createActor({ origin: "https://plot.example", database: ":memory:", registry }).then(async (actor) => {
        const { id } = await actor.send(await actor.accounts.add({ name: "ada" }), Water.create({ litres: 2 }));
        const stored = await actor.get(String(id));
        const litres: number | undefined = Water.is(stored) ? stored.litres : undefined;
        console.log(typeof require, litres);
        await actor.stop();
      });`;
    writeFileSync(join(commonJs, "main.ts"), program);
  });

  test.each(["nodenext", "node20"])("compiles and runs with module %s", async (module) => {
    expect(await tsc({ module })).toBe("");
    expect(await run(commonJs, process.execPath, "out/main.js")).toBe("function 2\n");
  });

  test.each([
    ["node16", "TS1479"],
    ["commonjs", "TS2307"],
  ])("fails with module %s as the manual says, by %s", async (module, code) => {
    await expect(tsc({ module, skipLibCheck: true })).rejects.toThrow(code);
  });
});
