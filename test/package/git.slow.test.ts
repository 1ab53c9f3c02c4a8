import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { copyCheckout, installInto, run } from "../support/package.js";
import { expectGardenToWork } from "./garden.js";

test("installed by git URL, the package generates, compiles and runs an extension", async () => {
  const repository = await copyCheckout(temporaryFolder());
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
  const git = (...args: string[]) => run(repository, "git", ...settings.flatMap((line) => ["-c", line]), ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--message", "Snapshot");

  const project = await installInto(temporaryFolder(), `git+${pathToFileURL(repository)}`);
  await expectGardenToWork(project, "example", join(projectRoot, "examples/garden/garden.ttl"));
});

test("in a fresh clone, npm start installs what it needs and runs the demo", async () => {
  const clone = await copyCheckout(temporaryFolder());
  expect(await run(clone, "npm", "start")).toMatch(/Water/);
});
