import { join } from "node:path";
import { Image, Person, PropertyValue, registry } from "fedloom";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { load } from "../generator/support.js";
import { contrast, lacksBrowser, launchBrowser } from "../support/browser.js";
import { createWorld, HOME, PUBLIC } from "./world.js";

const FILES = "https://files.example";
const PHONE = { width: 360, height: 740 };
const HOSTILE = `<p>Lovely!</p><script>document.title = "run"</script><img src="https://carol.example/pixel" onerror="alert(1)">
<a href="javascript:alert(1)">link</a><style>body { display: none }</style><p>${"w".repeat(120)}</p>`;

const pictureOf = (hue: number) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="800" height="400"><rect width="800" height="400" fill="hsl(${hue} 45% 60%)"/>
<circle cx="420" cy="210" r="130" fill="hsl(${hue + 50} 70% 80%)"/></svg>`;

/** An account with a post of each kind, and a remote reply that tries what it can. */
async function createBookshop() {
  const books = await load(`ex:Review a owl:Class ; rdfs:subClassOf as:Note .
    ex:rating a owl:FunctionalProperty ; rdfs:domain ex:Review ; rdfs:range xsd:integer .`);
  const world = await createWorld({ registry: registry.with(books.vocabulary) });
  const { instance, account, carol, bob } = world;
  const shop = await account(
    "shop",
    Person.create({
      name: "The <Corner> Bookshop",
      summary: '<p>Old books, new tea. <a href="https://shop.example">Opening hours</a></p>',
      icon: Image.create({ url: `${FILES}/20` }),
      image: Image.create({ url: `${FILES}/200` }),
      attachment: PropertyValue.create({ name: "Since", value: "1987" }),
    }),
  );
  const endTime = new Date(world.clock.now() + 86_400_000);
  const poll = await instance.post(shop, { text: "What next?", poll: { options: ["Poetry", "Travel"], endTime } });
  await instance.vote(bob, poll, "Travel");
  await instance.post(shop, { text: "The butler did it.", contentWarning: "Spoilers" });
  const attachments = [{ url: `${FILES}/120`, mediaType: "image/svg+xml", alt: "A cover" }];
  const text = "Finished it in one night. #books";
  const review = await instance.post(shop, { text, attachments, type: books.terms.Review, fields: { rating: 5 } });
  const attachment = { type: "Image", url: "https://carol.example/photo", name: "My copy" };
  await carol.send(shop, carol.create({ content: HOSTILE, inReplyTo: review.id, attachment, to: [PUBLIC, shop.id] }));
  await carol.send(shop, "Like", review.id);
  await instance.drain();
  return {
    instance,
    urls: { profile: shop.id, post: review.id, hashtag: `${HOME}/tags/books/`, missing: `${HOME}/none` },
  };
}

describe.skipIf(lacksBrowser)("the pages in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** Every request is answered or refused here, so the browser opens no connection. */
  async function open(instance, options = {}) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    const complaints = [];
    page.on("console", (message) => message.text().includes("404") || complaints.push(message.text()));
    await page.route("**", async (route) => {
      const url = new URL(route.request().url());
      if (url.origin === FILES)
        return route.fulfill({ contentType: "image/svg+xml", body: pictureOf(+url.pathname.slice(1)) });
      if (url.origin !== HOME) return complaints.push(url.href) && route.abort();
      const response = await instance.fetch(new Request(url, { headers: await route.request().allHeaders() }));
      return route.fulfill({
        status: response.status,
        headers: Object.fromEntries(response.headers),
        body: await response.text(),
      });
    });
    return { page, complaints };
  }

  it.each([
    ["light", { width: 900, height: 900 }],
    ["dark", PHONE],
  ])("are legible in %s at %j, and load nothing that their policy forbids", async (colorScheme, viewport) => {
    const { instance, urls } = await createBookshop();
    const { page, complaints } = await open(instance, { colorScheme, viewport });
    for (const [name, url] of Object.entries(urls)) {
      await page.goto(url);
      const facts = await page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        scripts: document.querySelectorAll("script, [onerror], [href^=javascript]").length,
        brokenPictures: [...document.images].filter((image) => image.complete && image.naturalWidth === 0).length,
        card: getComputedStyle(document.querySelector(".card")).backgroundColor,
        inks: [...document.querySelectorAll("h1, .faint, .prose a")].map((each) => getComputedStyle(each).color),
      }));
      expect(facts).toMatchObject({ width: viewport.width, scripts: 0, brokenPictures: 0 });
      expect(contrast([facts.card, "rgb(0, 0, 0)"]) > 10).toBe(colorScheme === "light");
      for (const ink of facts.inks) expect(contrast([ink, facts.card])).toBeGreaterThan(4.5);
      if (process.env.SCREENSHOTS) {
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
      }
    }
    expect(complaints).toEqual([]);
  });

  it("show a vocabulary's fields, open a warning and lead to following, with no script", async () => {
    const { instance, urls } = await createBookshop();
    const { page } = await open(instance, { javaScriptEnabled: false });
    await page.goto(urls.profile);
    expect(await page.locator("h1").textContent()).toBe("The <Corner> Bookshop");
    expect(await page.locator("article dl").innerText()).toBe("rating\n5");
    expect(await page.getByText("The butler").isVisible()).toBe(false);
    await page.getByText("Spoilers").click();
    expect(await page.getByText("The butler").isVisible()).toBe(true);
    await page.getByLabel("Follow from your own account").fill("bo@social.example");
    await page.getByRole("button", { name: "Follow" }).click();
    const href = await page.getByRole("link", { name: "Follow on social.example" }).getAttribute("href");
    expect(new URL(href).searchParams.get("uri")).toBe(urls.profile);
  });
});
