import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { contrast } from "../support/browser.js";
import { corpusPath, hasCorpus } from "../support/corpus.js";
import { BIRDS, PREFIXES, published } from "./support.js";

const executablePath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find((file) => existsSync(file));

const ADDRESS = "http://localhost/ns";
let browser: Browser;

/** Every request is answered or refused here, so the browser opens no connection. */
async function open(definition: string, { hash = "", ...options } = {}) {
  const { files } = await published(definition);
  const page = await browser.newPage(options);
  onTestFinished(() => page.close());
  const complaints: string[] = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  await page.route("**", (route) => {
    if (route.request().url() === ADDRESS)
      return route.fulfill({ contentType: "text/html", body: files["index.html"] });
    complaints.push(route.request().url());
    return route.abort();
  });
  await page.goto(ADDRESS + hash);
  const shown = () => page.locator("article:visible h3").allTextContents();
  return { page, complaints, shown };
}

describe.skipIf(executablePath === undefined && !process.env.CI)("the page in Chromium", () => {
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  it("loads nothing else, and opens at the term that the address names", async () => {
    const { page, complaints } = await open(BIRDS, { hash: "#hatched" });
    const { y } = await page.locator("article:target").boundingBox();
    expect(await page.locator(":target h3").textContent()).toBe("hatched");
    expect(y).toBeGreaterThanOrEqual(0);
    expect(y).toBeLessThan(100);
    expect(complaints).toEqual([]);
  });

  it("shows inherited properties by ancestor", async () => {
    const { page } = await open(BIRDS);
    const fromSighting = page.locator("#Survey details", { hasText: "Inherited from Sighting" });
    await fromSighting.locator("summary").click();
    expect(await fromSighting.locator("a:visible").allTextContents()).toEqual(["flockSize", "seenAt", "remark"]);
    expect(await page.locator("#Survey details", { hasText: "from as:Activity" }).textContent()).toContain("actor");
  });

  it("searches names, labels and descriptions from the keyboard", async () => {
    const { page, shown } = await open(BIRDS);
    const everything = await shown();
    await page.keyboard.press("/");
    for (const [query, found] of [
      ["METRES", ["wingspan"]],
      ["hunter night", ["Owl"]],
      ["flock", ["flockSize"]],
      ["<dodo>", []],
    ]) {
      await page.keyboard.type(query);
      expect(await shown()).toEqual(found);
      expect(await page.getByRole("status").textContent()).toContain(`“${query}”`);
      await page.keyboard.press("Escape");
    }
    await page.keyboard.type("hatch");
    await page.keyboard.press("Enter");
    expect(await page.locator(":target h3").textContent()).toBe("hatched");
    expect(await shown()).toEqual(everything);
  });

  it("follows a link to an entry that the search hides", async () => {
    const { page, shown } = await open(BIRDS);
    await page.getByRole("searchbox").fill("wingspan");
    await page.locator("#wingspan dd a").click();
    expect(await shown()).toContain("Bird");
    expect((await page.locator("#Bird").boundingBox()).y).toBeLessThan(100);
  });

  it("is whole without scripts", async () => {
    const { page, shown } = await open(BIRDS, { javaScriptEnabled: false });
    expect(await shown()).toHaveLength(19);
    expect(await page.getByRole("searchbox").isVisible()).toBe(false);
  });

  it("draws each type in a box of its own, to the right of its parents", async () => {
    const { page } = await open(BIRDS);
    const boxes = await page.locator("svg a").evaluateAll((links) =>
      links.map((link) => {
        const [rect, text] = [...link.children].map((part) => part.getBoundingClientRect().toJSON());
        return { name: link.textContent.trim(), ...rect, textWidth: text.width };
      }),
    );
    const box = Object.fromEntries(boxes.map((each) => [each.name, each]));
    for (const parent of ["Sighting", "as:Event"]) expect(box.Survey.left).toBeGreaterThan(box[parent].right);
    for (const a of boxes) {
      expect(a.textWidth).toBeLessThan(a.width);
      expect(boxes.filter((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).toEqual(
        [a],
      );
    }
    await page.locator("svg a", { hasText: "Owl" }).click();
    expect(await page.locator(":target h3").textContent()).toBe("Owl");
  });

  it.each(["light", "dark"])("is %s on request, with text that meets WCAG AA", async (colorScheme) => {
    const { page } = await open(BIRDS, { colorScheme });
    const pairs = await page.locator("body :is(a, p, dt, small, span, summary, code, h1)").evaluateAll((elements) =>
      elements.map((element) => {
        let behind = element;
        while (getComputedStyle(behind).backgroundColor === "rgba(0, 0, 0, 0)") behind = behind.parentElement;
        return [getComputedStyle(element).color, getComputedStyle(behind).backgroundColor];
      }),
    );
    expect(Math.min(...pairs.map(contrast))).toBeGreaterThan(4.5);
    expect(contrast([pairs[0][1], "0 0 0"]) > 10).toBe(colorScheme === "light");
  });

  const long = `${BIRDS} birds:${"Long".repeat(30)} a owl:Class ; rdfs:comment "${"w".repeat(300)}" .
    birds:${"wide".repeat(30)} a owl:DatatypeProperty ; rdfs:domain birds:Bird .`;
  const foaf = hasCorpus ? [["FOAF", 320, readFileSync(corpusPath("vocabularies/other/foaf.ttl"), "utf8")]] : [];
  it.each([["long names", 320, long], ["long names", 1280, long], ...foaf])(
    "fits %s in %i pixels",
    async (_title, width, definition) => {
      const { page } = await open(definition, { viewport: { width, height: 700 } });
      await page.locator("details").evaluateAll((all) => all.map((details) => details.toggleAttribute("open")));
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    },
  );

  it("shows an ontology's text as text", async () => {
    const text = `"'></title></script></svg><img src=x onerror=console.log(1)><!-- &amp;`;
    const literal = JSON.stringify(text);
    const { page, complaints } = await open(`${PREFIXES}
      <https://birds.example/ns> a owl:Ontology ; rdfs:label ${literal} ; rdfs:comment ${literal} .
      birds:Bird a owl:Class ; rdfs:label ${literal} ; rdfs:comment ${JSON.stringify(`\`${text}\``)} ;
        rdfs:subClassOf <javascript:console.log(2)//#Parent> .
      birds:call a owl:DatatypeProperty ; rdfs:domain birds:Bird ; rdfs:range [ owl:oneOf ( ${literal} ) ] .`);
    expect(await page.title()).toBe(text);
    for (const place of ["h1", ".introduction .prose", "#Bird .label", "#Bird .prose code", "#call dd code"]) {
      expect(await page.locator(place).textContent()).toBe(text);
    }
    expect(JSON.parse(await page.locator("#Bird pre").textContent()).call).toEqual([text]);
    expect(await page.locator("img, [href^=javascript]").count()).toBe(0);
    expect(complaints).toEqual([]);
  });
});
