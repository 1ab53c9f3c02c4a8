import { expect, test } from "vitest";
import { createWorld, expectRefusal } from "./world.js";

test("a blocked domain and its subdomains are refused at the inbox until the block is lifted", async () => {
  const { instance, alice, carol, remote } = await createWorld({ isBlocked: (id) => id.endsWith("/eve") });
  const [sub, alike] = [remote("dan", { host: "a.carol.example" }), remote("fay", { host: "notcarol.example" })];
  expect([await instance.domainBlocks.add("CAROL.example."), await instance.domainBlocks.add(carol.id)]).toEqual([
    true,
    false,
  ]);
  for (const actor of [carol, sub, remote("eve")])
    await expectRefusal(actor.post(alice, actor.create()), 403, "blocked");
  await alike.send(alice, alike.create());
  expect(await instance.domainBlocks.remove("carol.example")).toBe(true);
  await carol.send(alice, carol.create());
  await expect(instance.domainBlocks.add("not a domain")).rejects.toMatchObject({ code: "invalid-domain" });
});

test("Mastodon's export is imported: suspensions block, and the other rows are reported", async () => {
  const { domainBlocks } = (await createWorld()).instance;
  const csv = [
    "\uFEFF#domain,#severity,#reject_media,#reject_reports,#public_comment,#obfuscate",
    'spam.example,suspend,false,false,"Spam, and a ""second""\nline",false',
    "loud.example,silence,true,false,,false",
    "h**den.example,suspend,false,false,,true",
    "bücher.example,suspend,false,false,,false",
  ].join("\r\n");
  expect(await domainBlocks.importCsv(csv)).toEqual({
    added: ["spam.example", "xn--bcher-kva.example"],
    skipped: [
      { domain: "loud.example", reason: "not-suspended" },
      { domain: "h**den.example", reason: "obfuscated" },
    ],
  });
  expect((await domainBlocks.importCsv("spam.example\n\nads.example\n")).added).toEqual(["ads.example"]);
  for (const bad of ["ok.example\nnot a domain", "#domain,#severity\nok.example,harsh", 'ok.example\n"open']) {
    await expect(domainBlocks.importCsv(bad)).rejects.toMatchObject({ code: "invalid-block-list" });
  }
  expect(await domainBlocks.list()).toEqual(["ads.example", "spam.example", "xn--bcher-kva.example"]);
});
