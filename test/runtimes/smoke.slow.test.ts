import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { projectRoot } from "../support/cli.js";
import { listen } from "../support/listen.js";
import { installInto, pack, run, suiteFolder } from "../support/package.js";

const EXPECTED = {
  parsed: "Hello",
  resolved: ["https://plot.example/ada"],
  litres: 1.5,
  proofs: { genuine: true, altered: false },
  signedRequest: true,
  inbox: { status: 202, received: ["Create"] },
};

const WORKERD_CONFIG = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (services = [
  (name = "smoke", worker = (modules = [(name = "worker", esModule = embed "worker.js")], compatibilityDate = "2025-01-01")),
]);`;

const folder = suiteFolder();
const project = join(folder, "project");
const binary = (path: string) => join(projectRoot, ".cache/runtimes/node_modules", path);
const browserPath = process.env.PATH.split(delimiter)
  .map((directory) => join(directory, "chromium"))
  .find(existsSync);

/** Outside CI a runtime may be missing: `bash .ci/runtimes` installs them. */
const testWith = (path: string | undefined) => test.skipIf(!process.env.CI && !(path && existsSync(path)));

async function bundle(contents: string, conditions: string[] = []) {
  const options = { bundle: true, format: "esm", platform: "browser", write: false, conditions } as const;
  return (await build({ ...options, stdin: { contents, resolveDir: project } })).outputFiles[0].text;
}

beforeAll(async () => {
  await installInto(project, "--ignore-scripts", await pack(folder));
  const ontology = join(projectRoot, "examples/garden/garden.ttl");
  await run(project, join(project, "node_modules/.bin/fedloom"), "generate", ontology, "--out", "typescript");
  await build({ entryPoints: [join(project, "typescript/**/*.ts")], outdir: join(project, "garden") });
  copyFileSync(new URL("smoke.js", import.meta.url), join(project, "smoke.js"));
  writeFileSync(
    join(project, "main.js"),
    `import { smoke } from "./smoke.js"; console.log(JSON.stringify(await smoke()));`,
  );
});

for (const [name, path, ...args] of [
  ["Node 20", "node20/bin/node"],
  ["Node 24", "node24/bin/node"],
  ["Bun", "@oven/bun-linux-x64/bin/bun", "--no-install"],
  ["Deno", "@deno/linux-x64-glibc/deno", "run", "--no-remote", "--no-lock", "--no-prompt"],
]) {
  testWith(binary(path))(name, async () => {
    expect(JSON.parse(await run(project, binary(path), ...args, "main.js"))).toEqual(EXPECTED);
  });
}

const workerd = binary("@cloudflare/workerd-linux-64/bin/workerd");
testWith(workerd)("workerd, without Node compatibility", async () => {
  const worker = `import { smoke } from "./smoke.js";
    export default { async test() { console.log("RESULT " + JSON.stringify(await smoke())); } };`;
  writeFileSync(join(project, "worker.js"), await bundle(worker, ["workerd", "worker"]));
  writeFileSync(join(project, "config.capnp"), WORKERD_CONFIG);
  const output = await run(project, workerd, "test", "config.capnp");
  expect(JSON.parse(output.match(/RESULT (.*)/)[1])).toEqual(EXPECTED);
});

testWith(browserPath)("Chromium", async () => {
  const script = await bundle(`export { smoke } from "./smoke.js";`);
  const origin = await listen((request, response) => {
    const isScript = request.url === "/smoke.js";
    response.setHeader("content-type", isScript ? "text/javascript" : "text/html").end(isScript ? script : "");
  });
  const browser = await chromium.launch({ executablePath: browserPath, args: ["--disable-quic", "--disable-gpu"] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);
  expect(await page.evaluate(`import("/smoke.js").then(({ smoke }) => smoke())`)).toEqual(EXPECTED);
});
