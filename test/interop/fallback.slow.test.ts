import * as theirs from "@fedify/vocab";
import { Create, Follow, Note, PUBLIC, registry, serialize } from "fedloom";
import jsonld from "jsonld";
import { expect, test } from "vitest";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { EX, load } from "../generator/support.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { eventually, postAsClient, startLiveActor } from "../support/live-actor.js";

const { terms, vocabulary } = await load(`
  ex:Review rdfs:subClassOf as:Note ; fedloom:fallback as:Note .
  ex:rating a owl:FunctionalProperty ; rdfs:domain ex:Review ; rdfs:range xsd:integer .`);
const books = registry.with(vocabulary);
const review = (ada) => terms.Review.create({ content: "Gripping", rating: 5, to: PUBLIC, cc: ada.followers });

/** Starts a fedloom server with an account that follows Ada, and gives the objects of the Creates that reach it. */
async function followerOf(ada, options) {
  const server = await startLiveActor(options);
  const objects = [];
  server.inbox.on(Create, ({ object }) => objects.push(...object));
  const account = await server.accounts.add({ name: "grace" });
  await server.send(account, Follow.create({ object: ada.id }));
  return objects;
}

test.each([
  ["a server that has the vocabulary", { registry: books }, (home, ada) => home.send(ada, review(ada))],
  ["a client, through a server that lacks it", {}, (_home, ada) => postAsClient(ada, serialize(review(ada)))],
])(
  "a Review from %s is a Note to Fedify and stock fedloom, and a Review where it is known",
  async (_who, options, post) => {
    const [home, fedify] = await Promise.all([startLiveActor(options), startFedifyPeer()]);
    const ada = await home.accounts.add({ name: "ada" });
    const adaThere = await fedify.lookup(`@${ada.handle}`);
    await fedify.send(adaThere, new theirs.Follow({ id: fedify.newId(), actor: fedify.actorId, object: adaThere.id }));
    const [stock, knowing] = await Promise.all([followerOf(ada, {}), followerOf(ada, { registry: books })]);
    await eventually(async () => expect(await home.count(ada, "followers")).toBe(3));

    await post(home, ada);
    const [create] = await fedify.waitFor(theirs.Create);
    const note = await create.getObject(fedify.context);
    expect([note instanceof theirs.Note, String(note.content)]).toEqual([true, "Gripping"]);
    // Lemmy and Pleroma read the same bytes as plain JSON, in the inbox and at the object's address.
    const served = await (await fetch(note.id, { headers: { accept: "application/activity+json" } })).json();
    const delivered = fedify.posts.find(({ json }) => json.type === "Create").json.object;
    for (const json of [delivered, served]) expect(json).toMatchObject({ type: "Note", "@type": "Review" });

    await eventually(() => expect([stock.length, knowing.length]).toEqual([1, 1]));
    expect([Note.is(stock[0]), terms.Review.is(stock[0])]).toEqual([true, false]);
    expect([terms.Review.is(knowing[0]), knowing[0].rating]).toEqual([true, 5]);
  },
);

test("a server that compacts a signed document finds both types in one array", async () => {
  const documentLoader = async (documentUrl) => ({
    documentUrl,
    document: { "@context": bundledContext(documentUrl) },
  });
  const json = serialize(terms.Review.create({ content: "Gripping" }));
  const compacted = await jsonld.compact(json, "https://www.w3.org/ns/activitystreams", { documentLoader });
  expect(compacted.type).toEqual([`${EX}Review`, "Note"]);
});
