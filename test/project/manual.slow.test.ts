import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Follow, Like } from "fedloom";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openPage } from "../dev/support.js";
import { lacksBrowser, launchBrowser } from "../support/browser.js";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { freePort } from "../support/free-port.js";
import { eventually, postAsClient, startLiveActor } from "../support/live-actor.js";
import { FENCE } from "../support/manual.js";
import { compile, installInto, pack, suiteFolder } from "../support/package.js";
import { Reader, textOf } from "./reader.js";

const folder = suiteFolder();
const installed = join(folder, "installed");
let tarball: string;
let browser: Browser;

beforeAll(async () => {
  tarball = await pack(folder);
  await installInto(installed, "--ignore-scripts", tarball);
  if (!lacksBrowser) browser = await launchBrowser();
});
afterAll(() => browser?.close());

const withTarball = (command: string) => command.replace("/path/to/fedloom-*.tgz", tarball);

/** Goes on until `fedloom dev` runs, and opens its page. */
async function openDev(reader: Reader) {
  await reader.until(/fedloom dev/);
  const view = await openPage(browser, (await reader.waitFor(/Open (\S+)\n/))[1]);
  await view.shows("#status", "Running");
  return view;
}

/** Checks the types of what the reader has saved. */
async function expectToCompile(project: string) {
  const types = { types: ["node"], typeRoots: [join(projectRoot, "node_modules/@types")], skipLibCheck: true };
  expect(await compile(project, { module: "preserve", noEmit: true, ...types })).toBe("");
}

test("the README's samples run in an empty folder, and print what it says", async () => {
  const project = temporaryFolder();
  const reader = new Reader(textOf("README.md"), project, withTarball);
  await reader.until(/fedloom dev/);
  await reader.waitFor(/is running/);
  await reader.finish();
  await expectToCompile(project);
});

test.skipIf(lacksBrowser)("the tutorial leads from an empty folder to a deployed application", async () => {
  // The public domain, with the proxy behind it, is played by a port on loopback.
  const port = await freePort();
  const host = `127.0.0.1:${port}`;
  const onLoopback = (command: string) =>
    `${command.replace("https:", "http:").replace("birds.example", host).replace("8080", port)} --allow-private-network`;
  const adapt = (command: string) => (command.includes("birds.example") ? onLoopback(command) : withTarball(command));
  const reader = new Reader(textOf("docs/tutorial.md"), temporaryFolder(), adapt);

  const { page, press, shows, openTab, send } = await openDev(reader);
  await press("Send");
  await shows("#timeline", "I will lay the table");
  await reader.until(/^birds\.ttl$/);
  await shows("#faults", /does not provide an export named '(?:Recipe|Cook)'/);

  await reader.until(/^app\.ts$/);
  await shows("#samples", /Sighting\s+Confirm/);
  expect(await page.inputValue("#target")).toMatch(/^@warden@/);
  for (const total of [4, 8]) {
    await press("Send");
    await shows("#timeline", `: ${total} seen lately`);
  }
  await openTab("Without your vocabulary");
  await shows("#inspector .card", /Note\s+My first Sighting/);
  const sighting = JSON.parse(await page.inputValue("#payload"));
  await send({ ...sighting, flockSize: 0 });
  await openTab("Validation");
  await shows("#inspector .view", /below-minimum\s+\$\.object\.flockSize/);
  await press("Confirm");
  await press("Send");
  await shows("#inspector .steps", /Your effect of Confirm.*on\(Confirm\).*Witnesses: 1/s);
  expect(await page.locator("#timeline .card").count()).toBe(3);

  await reader.until(/npm test/);
  expect(reader.printed).toMatch(/a witness can take it back.*pass 1\n/s);
  await reader.until(/fedloom serve/);
  await reader.waitFor(/listening/);
  await reader.finish();
  expect(reader.printed).toContain("The bird warden");

  const home = await startLiveActor();
  const answers = [];
  home.inbox.otherwise((activity) => answers.push(JSON.stringify(activity)));
  const to = ["as:Public", `http://${host}/users/warden`];
  await postAsClient(await home.accounts.add({ name: "kim" }), { ...sighting, species: "Wren", to });
  await eventually(() => expect(answers.join()).toContain("Wren: 4 seen lately"));
});

test("the manual has no recipe beside the five that are run below", () => {
  expect(textOf("docs/recipes.md").match(/^## /gm)).toHaveLength(5);
});

describe("the recipe for", () => {
  function cook(heading: string, adaptText = (text: string) => text) {
    const project = temporaryFolder();
    symlinkSync(join(installed, "node_modules"), join(project, "node_modules"));
    return { project, reader: new Reader(adaptText(textOf("docs/recipes.md", heading)), project) };
  }

  async function postAsBo(reader: Reader, text: string) {
    const view = await openDev(reader);
    await view.openTab("Post");
    await view.page.fill("#text", text);
    await view.press("Post");
    return view;
  }

  test.skipIf(lacksBrowser)("a bot answers a mention", async () => {
    const { project, reader } = cook("A bot");
    const { shows } = await postAsBo(reader, "Roll, please");
    await shows("#timeline", /You rolled a [1-6]\./);
    await reader.finish();
    await expectToCompile(project);
  });

  test.skipIf(lacksBrowser)("a poll counts a vote", async () => {
    const { project, reader } = cook("A poll");
    const { press, shows } = await postAsBo(reader, "Tea or coffee?");
    await press("coffee 0");
    await shows("#timeline", /Tea\s+0\s+coffee\s+1/);
    await reader.finish();
    await expectToCompile(project);
  });

  test("an existing application is followed and liked", async () => {
    const port = await freePort();
    const origin = `http://127.0.0.1:${port}`;
    const { project, reader } = cook("An existing application", (text) => text.replaceAll("8080", port));
    await reader.until(/register site\.ts/);
    await eventually(() => fetch(origin));
    await reader.finish();

    const home = await startLiveActor();
    const kim = await home.accounts.add({ name: "kim" });
    await home.send(kim, Follow.create({ object: (await home.client.lookup(`@ada@127.0.0.1:${port}`)).id }));
    await home.send(kim, Like.create({ object: `${origin}/posts/1` }));
    await eventually(async () => expect(await home.count(kim, "following")).toBe(1));
    await eventually(async () => expect(await (await fetch(origin)).text()).toBe("Likes: 1"));
    await expectToCompile(project);
  });

  test("a blog writes an actor and its post", async () => {
    const { project, reader } = cook("A blog");
    await reader.finish();
    const read = (file: string) => readFileSync(join(project, "public", file), "utf8");
    expect(read(".well-known/webfinger")).toContain("acct:blog@blog.example");
    expect(read("fediverse/posts.json")).toContain("https://blog.example/first-frost/");
  });

  test("someone else's payloads types them", async () => {
    const { project, reader } = cook("Types for someone");
    await reader.finish();
    await expectToCompile(project);
  });
});

test("in the installed package, each link leads to a file, and to a heading if it names one", () => {
  const root = join(installed, "node_modules/fedloom");
  const proseOf = (file: string) => readFileSync(file, "utf8").replace(FENCE, "");
  const anchorsIn = (file: string) =>
    [...proseOf(file).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const pages = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".md") && !file.includes("node_modules"))
    .map((file) => join(root, file));
  const links = pages.flatMap((page) =>
    [
      ...proseOf(page)
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/\]\(([^)#:]*)(?:#([^)]+))?\)/g),
    ].map(([, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      const works = existsSync(target) && (anchor === undefined || anchorsIn(target).includes(anchor));
      return { works, text: `${relative(root, page)}: ${path}${anchor ? `#${anchor}` : ""}` };
    }),
  );
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter(({ works }) => !works).map(({ text }) => text)).toEqual([]);
  for (const file of ["SECURITY.md", "FEDERATION.md", "examples/garden/garden.ttl"]) {
    expect(existsSync(join(root, file)), file).toBe(true);
  }
});
