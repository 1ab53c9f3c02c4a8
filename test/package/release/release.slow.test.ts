import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { projectRoot } from "../../support/cli.js";
import { samplesIn } from "../../support/manual.js";
import { installInto, pack, run, suiteFolder, tool } from "../../support/package.js";
import { DATABASE_URL, REDIS_URL, temporaryPrefix, temporarySchema } from "../../support/stores.js";

/** The commit of release 0.1.0. Its examples, their tests and its manual are read from git, so nobody can edit them. */
const RELEASE = "2bfc609edb847042cb88603b2425eb849bb011e3";
const PATHS = ["README.md", "docs", "examples", "test/examples", "test/node/frameworks.test.ts", "test/support"];

/** Only a shallow clone lacks the commit. */
const hasRelease = spawnSync("git", ["cat-file", "-e", RELEASE], { cwd: projectRoot }).status === 0;

/** What each sample that prints must print. */
const OUTPUT = {
  "README.md.32": /Hello/,
  "docs-actor.md.6": /^listening\n$/,
  "docs-actor.md.201": /^delivered Follow\n$/,
  "docs-client.md.5": /^https:\/\/social.example\/users\/ann\/posts\/1\n$/,
  "docs-client.md.54": /^https:\/\/social.example\/users\/ann\n$/,
  "docs-model.md.6": /^https:\/\/social.example\/users\/ann Hello\n$/,
  "docs-servers.md.102": /^listening\n$/,
  "docs-sites.md.159": /added: .*warnings: /s,
  "docs-testing.md.6": /pass 1\n.*fail 0/s,
  "docs-testing.md.62": /^delivered Create\n$/,
  "docs-testing.md.85": /pass [1-9]\d+\n.*fail 0/s,
};
const FOR_A_BROWSER = "docs-sites.md.139";
const FOR_POSTGRES_AND_REDIS = "docs-deployment.md.164";

describe.skipIf(!hasRelease && !process.env.CI)("against the packed package, the first release's", () => {
  const packed = suiteFolder();
  let project: string;
  const write = (file: string, text: string) => writeFileSync(join(project, file), text);
  const runSample = (name: string) => run(project, process.execPath, "run-sample.js", name);

  beforeAll(async () => {
    // Inside the checkout, so that the examples find their frameworks, and their tests vitest and Fedify.
    mkdirSync(join(projectRoot, ".cache"), { recursive: true });
    project = mkdtempSync(join(projectRoot, ".cache/release-"));
    // The reminder bot keeps its own data with libsql.
    await installInto(project, "--ignore-scripts", await pack(packed), "libsql@0.5.29");
    await run(projectRoot, "git", "archive", "--output", join(packed, "release.tar"), RELEASE, ...PATHS);
    await run(project, "tar", "-xf", join(packed, "release.tar"));

    cpSync(join(project, "examples/garden/generated"), join(project, "garden"), { recursive: true });
    cpSync(join(project, "examples/garden/garden.ttl"), join(project, "garden.ttl"));
    cpSync(new URL("run-sample.js", import.meta.url), join(project, "run-sample.js"));
    for (const { name, code } of samplesIn(project)) {
      // Two samples would reach for the network, and two services are elsewhere: that much is replaced.
      const local = code
        .replace("new Client()", "new Client({ transport: Reflect.get(globalThis, 'transport') })")
        .replace('"postgres://fedloom@db.example/fedloom"', "String(process.argv[3])")
        .replace('"redis://queue.example"', "String(process.argv[4])");
      write(`${name}.ts`, local);
    }
    const compilerOptions = { paths: {}, moduleDetection: "force", noEmit: false, rootDir: ".", outDir: "out" };
    const include = ["*.ts", "garden", "examples"];
    write("tsconfig.json", JSON.stringify({ extends: "../../tsconfig.json", compilerOptions, include }));
    await run(project, tool("tsc"), "--noCheck");
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  test("examples, generated code and samples compile", async () => {
    expect(samplesIn(project)).toHaveLength(35);
    expect(await run(project, tool("tsc"), "--noEmit")).toBe("");
  });

  test("samples run", async () => {
    for (const { name } of samplesIn(project)) {
      if (name === FOR_A_BROWSER || name === FOR_POSTGRES_AND_REDIS) continue;
      expect.soft(await runSample(name).catch(String), name).toMatch(OUTPUT[name] ?? /^$/);
    }
  });

  test.skipIf(!DATABASE_URL || !REDIS_URL)("sample for PostgreSQL and Redis runs", async () => {
    const args = [FOR_POSTGRES_AND_REDIS, temporarySchema(), temporaryPrefix()];
    expect(await run(project, process.execPath, "run-sample.js", ...args)).toBe("");
  });

  test("bot, forge and frameworks pass the tests that they were released with", async () => {
    // Those tests start cli/main.ts under tsx.
    mkdirSync(join(project, "cli"));
    write("cli/main.ts", 'import "../node_modules/fedloom/dist/cli/main.js";');
    symlinkSync(join(projectRoot, "node_modules/tsx"), join(project, "node_modules/tsx"));
    write("vitest.config.js", "export default { test: { testTimeout: 300_000, maxWorkers: 1 } };");
    // One test is left out: it asks that the generator's output be byte for byte the same.
    const output = await run(project, tool("vitest"), "run", "--no-color", "-t", "^(?!the forge's generated code)");
    expect(output).toMatch(/Test Files +4 passed \(4\)/);
  });

  test("demo generates its vocabulary again, and resolves its payloads", async () => {
    const output = await run(project, tool("tsx"), "examples/garden/demo.ts");
    expect(output).toMatch(/Water: [\d.]+ litres.*depicting https:.*Another activity: Like.*kept whole.*"litres": 2/s);
  });
});
