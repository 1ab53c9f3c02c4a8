import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lacksBrowser, launchBrowser } from "../support/browser.js";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { listen } from "../support/listen.js";
import { eventually } from "../support/live-actor.js";
import { pack, run, suiteFolder, tool } from "../support/package.js";
import { openPage, replaceIn, startDev } from "./support.js";

const folder = suiteFolder();
const starter = join(folder, "starter");
const node24 = join(projectRoot, ".cache/runtimes/node_modules/node24/bin/node");

/** A folder with the package installed, and with the starter application unless `files` are given. */
function newProject(files?: Record<string, string>) {
  const project = temporaryFolder();
  symlinkSync(join(starter, "node_modules"), join(project, "node_modules"));
  if (files === undefined)
    cpSync(starter, project, { recursive: true, filter: (path) => !path.endsWith("node_modules") });
  for (const [name, text] of Object.entries(files ?? {})) {
    mkdirSync(join(project, name, ".."), { recursive: true });
    writeFileSync(join(project, name), text);
  }
  return project;
}

function statusOf(url: string, headers = {}, method = "GET") {
  return new Promise((resolve, reject) => {
    request(url, { method, headers }, (response) => resolve(response.destroy().statusCode))
      .on("error", reject)
      .end();
  });
}

beforeAll(async () => {
  // The first two of the three commands, in an empty folder.
  const tarball = await pack(folder);
  mkdirSync(starter);
  await run(starter, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", tarball);
  await run(starter, "npx", "fedloom", "init", "recipes", "--app");
});

describe.skipIf(lacksBrowser)("the page", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function visit(project: string) {
    const dev = await startDev(project);
    const view = await openPage(browser, dev.url);
    await view.shows("#status", "Running");
    return { ...dev, ...view };
  }

  test("after three commands in an empty folder, shows the user's own type arrive at their callback", async () => {
    const { press, shows, openTab, printed } = await visit(starter);
    await press("Send");
    await shows(
      "#inspector",
      /signature is valid.*effect of Create.*inbox\.on\(Create\).*A Recipe arrived: servings 4/s,
    );
    await shows("#inspector .view .chip.own", "Recipe");
    await shows("#inspector .view", /servings\s+4/);
    await printed(/A Recipe arrived: servings 4/);
    await shows("#timeline", "I will lay the table for 4");

    await openTab("Without your vocabulary");
    await shows("#inspector .card", /Note\s+My first Recipe/);
    await shows("#inspector .view", /does not know: Recipe, .*servings/);
    await press("Cook");
    await press("Send");
    await shows("#inspector", /inbox\.on\(Cook\).*cooked for 4/s);
  });

  test("follows, posts, replies, likes and boosts, and shows the requests of both directions", async () => {
    const { page, press, shows, openTab, send } = await visit(newProject());
    await press("Follow");
    await shows("#timeline", "For pancakes");
    await shows("#follow", "Unfollow");
    await press("Like");
    await shows("#inspector h2", /^Like/);
    await press("Boost");
    await shows("#inspector h2", /^Announce/);
    await press("Reply");
    await page.fill("#text", "Delicious");
    await press("Post");
    await shows("#inspector .view", /inReplyTo.*Delicious|Delicious.*inReplyTo/s);
    await page.fill("#text", "Good morning");
    await page.locator("#post-form .primary").click();
    await shows("#inspector .view", /Good morning.*Mention|Mention.*Good morning/s);
    await openTab("Payload");
    await send({ type: "Note", content: "From the kitchen" }, "from-app");
    await shows("#timeline", "From the kitchen");
    await press("Unfollow");
    await shows("#follow", /^Follow/);

    const titles = async (side: string) =>
      (await page.locator(`.post.from-${side}:has(.status.good) .title`).allTextContents()).sort();
    const sent = ["Announce", "CreateNote", "CreateNote", "Follow", "Like", "UndoFollow"];
    await eventually(async () => expect(await titles("peer")).toEqual(sent));
    expect(await titles("app")).toEqual(["AcceptFollow", "CreateNote", "CreateRecipe"]);
  });

  test("says why a request was refused, dropped or postponed, and shows payloads as text", async () => {
    const app = `import { Arrive, Leave, Travel } from "fedloom";
      import { defineEffect, Refusal } from "fedloom/pub";
      export const options = {
        effects: [defineEffect(Leave, { apply() { throw new Refusal(422, "stay", "Nobody leaves."); } })],
      };
      export default (app) => app.inbox
        .on(Arrive, (_arrive, { failures }) => { if (failures === 0) throw new Error("Not ready"); console.log("Ready now"); })
        .on(Travel, () => process.exit(7));`;
    const { page, shows, openTab, send } = await visit(
      newProject({ "app.js": app, "package.json": '{"type":"module"}' }),
    );
    const peer = `http://${(await page.innerText("#peer-handle")).split("@")[2]}`;
    const markup = '<img src="x" onerror="document.title = 1"><script>document.title = 1</script>';
    const note = {
      id: `${peer}/once`,
      type: "Create",
      object: { id: `${peer}/note`, type: ["Note", markup], content: markup, [markup]: 1, width: "wide" },
    };

    await send(note, "rfc9421");
    await shows("#inspector", /signature is valid\s+RFC 9421/);
    await shows("#inspector .view", markup);
    for (const tab of ["Without your vocabulary", "HTTP", "Validation"]) {
      await openTab(tab);
      expect(await page.locator("main img, main script").count()).toBe(0);
    }
    await send({ type: "Note", to: [7] });
    await shows("#inspector .view", /wrong-value\s+\$\.to\[0\]/);
    await send(note);
    await shows("#inspector .steps", "Dropped: duplicate");
    await send({ type: "Note" }, "altered");
    await shows("#inspector .steps", "Not authenticated: wrong-digest");
    await send({ type: "Note" }, "none");
    await shows("#inspector .steps", "Not authenticated: missing-signature");
    await send("{ not JSON");
    await shows("#inspector .steps", "Refused: invalid-json");
    await send({ type: "Leave" });
    await shows("#inspector .steps", /Your effect of Leave, rolled back.*Refused: stay\s+Nobody leaves/s);
    await send({ type: "Arrive" });
    await shows("#inspector .steps", /will run again\s+Not ready.*app\.js:\d+.*inbox\.on\(Arrive\)/s);
    await shows("#entries", "Ready now");

    await send({ type: "Travel" });
    await shows("#faults", "exit code 7");
    await shows("#inspector .steps", "ended before it answered");
    await send({ type: "Note" });
    await shows("#inspector", /503.*The application is not running/s);
    expect(await page.title()).toBe("fedloom dev");
  });

  test("regenerates and restarts at each change, keeps the database, and outlives every mistake", async () => {
    const project = newProject();
    const [ontology, app] = [join(project, "recipes.ttl"), join(project, "app.ts")];
    const { press, shows, printed } = await visit(project);
    await press("Follow");
    await shows("#follow", "Unfollow");

    replaceIn(ontology, /$/, "recipes:Taste a owl:Class ; rdfs:subClassOf");
    await shows("#faults", /cannot be generated.*recipes\.ttl:\d+/s);
    await shows("#status", "Running");
    replaceIn(ontology, /$/, " as:Activity .\n");
    await shows("#samples", "Taste");
    await shows("#faults", /^$/);

    replaceIn(app, "export const vocabularies", "export const const vocabularies");
    await shows("#faults", /app\.ts:\d+:\d+: /);
    await printed(/error: .*app\.ts:\d+:\d+: .*\nWaiting for a change/s);
    replaceIn(app, /console.log\(`A Cook.*/, 'return app.count(chef, "followers").then(tally).then(console.log);');
    replaceIn(app, "export const const", 'import { tally } from "./tally";\nexport const');
    await shows("#faults", /Cannot find module .*tally/);
    writeFileSync(
      join(project, "tally.ts"),
      'enum Unit { Fans = "fans" }\nexport const tally = (n: number) => n + Unit.Fans;',
    );
    await shows("#status", "Running");
    await press("Cook");
    await press("Send");
    await shows("#inspector .steps", "1fans");
  });
});

test("a taken port is named, other hosts and origins are refused, and nothing is left behind", async () => {
  const taken = new URL(await listen(() => {})).port;
  const temporary = temporaryFolder();
  const dev = await startDev(newProject({}), ["--port", taken], { env: { TMPDIR: temporary } });
  await dev.printed(new RegExp(`Port ${taken} is taken`));
  const [, appHost] = await dev.printed(/running, as @ada@([\d.:]+\d)/);

  for (const url of [dev.url, `${dev.url}/events`, `http://${appHost}/health`]) {
    expect(new URL(url).hostname).toBe("127.0.0.1");
    expect(await statusOf(url)).toBe(200);
    expect(await statusOf(url, { host: `localhost:${new URL(url).port}` })).toBe(200);
    expect(await statusOf(url, { host: "other.example" })).toBe(403);
    for (const origin of ["https://other.example", "null"]) expect(await statusOf(url, { origin })).toBe(403);
  }
  expect(await statusOf(`${dev.url}/actions`, { origin: `http://${appHost}` }, "POST")).toBe(403);
  const act = async (body: string, type = "application/json") =>
    (await fetch(`${dev.url}/actions`, { method: "POST", body, headers: { "content-type": type } })).text();
  expect(await act('{"kind":"follow","target":"x"}', "text/plain")).toContain("invalid-action");
  for (const body of ["{", '{"kind":"toString"}', '{"kind":"post"}'])
    expect(await act(body)).toContain("invalid-action");
  expect(await act('{"kind":"follow","target":"nobody"}')).toContain("invalid-handle");

  expect(readdirSync(temporary)).toHaveLength(1);
  dev.signal("SIGINT");
  expect(await dev.exited).toBe(0);
  expect(readdirSync(temporary)).toEqual([]);
});

test("an ontology that no script names is found by its namespace, and a module may be written later", async () => {
  const project = newProject({
    "words/garden.ttl": readFileSync(join(projectRoot, "examples/garden/garden.ttl"), "utf8"),
  });
  for (const flags of [
    ["--out", "all"],
    ["--out", "some", "--only", "Water"],
  ]) {
    await run(project, "node_modules/.bin/fedloom", "generate", "words/garden.ttl", ...flags);
  }
  const { printed } = await startDev(project, ["--port", "0", "--app", "later.ts"]);
  await printed(/some will not be regenerated/);
  await printed(/Cannot read later\.ts/);
  writeFileSync(join(project, "later.ts"), 'export { vocabulary } from "./all/index.js";');
  await printed(/is running/);
  replaceIn(join(project, "words/garden.ttl"), /$/, "garden:Weed a owl:Class .\n");
  await printed(/Generated all, with 3 types.*Restarting.*is running/s);
});

describe("the starter application", () => {
  test("passes its own test, and compiles", async () => {
    expect(await run(starter, "npm", "test")).toMatch(/pass 1\n.*fail 0/s);
    expect(await run(starter, tool("tsc"), "--typeRoots", join(projectRoot, "node_modules/@types"))).toBe("");
  });

  test.skipIf(!process.env.CI && !existsSync(node24))("runs on Node 24 too", async () => {
    expect(await run(starter, node24, "--import", "fedloom/register", "--test", "app.test.ts")).toMatch(/pass 1\n/);
    const { printed } = await startDev(starter, ["--port", "0"], { node: node24 });
    await printed(/running, as @chef@/);
  });

  test("keeps a project's own settings, and overwrites no file", async () => {
    const manifest = { name: "mine", scripts: { dev: "vite" } };
    const project = newProject({ "package.json": JSON.stringify(manifest), "tsconfig.json": "{}" });
    const init = (name: string) => run(project, "node_modules/.bin/fedloom", "init", name, "--app");
    await init("book-club");
    const written = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
    expect([written.type, written.scripts.dev]).toEqual([undefined, "vite"]);
    expect(readFileSync(join(project, "tsconfig.json"), "utf8")).toBe("{}");
    expect(await run(project, "npm", "test")).toMatch(/pass 1\n/);
    await expect(init("other")).rejects.toThrow(/app\.ts exists already.*file-exists/);
    expect(existsSync(join(project, "other.ttl"))).toBe(false);
  });
});
