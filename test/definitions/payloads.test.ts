import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Collection, CryptographicKey, Event, Like, Note, Person, parse, serialize, Video, validate } from "fedloom";
import { CodeQuote, Review } from "fedloom/vocab/forgefed";
import { EmojiReact } from "fedloom/vocab/litepub";
import { describe, expect, it } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { corpusFiles, hasCorpus } from "../support/corpus.js";

const A = "https://a.example/1";
const within = (terms: object, json: object) =>
  parse({ "@context": ["https://www.w3.org/ns/activitystreams", terms], ...json });

describe("the bundled definitions", () => {
  it("write bare what plain-JSON servers expect bare, and the rest as arrays", () => {
    const bare = { actor: A, object: A, target: A, attributedTo: A, inReplyTo: A, url: A, icon: A, audience: A };
    expect(serialize(Like.create({ ...bare, to: A, cc: A, tag: A, attachment: A }))).toMatchObject({
      ...bare,
      ...{ to: [A], cc: [A], tag: [A], attachment: [A] },
    });
  });

  it("have the members and next on any collection", () => {
    const { items, orderedItems, next } = Collection.properties;
    const collection = parse({ type: "Collection", orderedItems: A, next: A });
    expect([orderedItems.get(collection), next.get(collection)]).toEqual([[A], A]);
    expect(items.get(parse({ type: "OrderedCollection", items: A }))).toEqual([A]);
  });

  it.each([undefined, "Key", "CryptographicKey"])("read a public key whose type is %s", (type) => {
    const [key] = Person.properties.publicKey.get(parse({ type: "Person", publicKey: { type, publicKeyPem: "PEM" } }));
    expect(CryptographicKey.is(key) && key.publicKeyPem).toBe("PEM");
  });

  it("read a term under each IRI that servers give it", () => {
    for (const namespace of ["https://misskey.io/ns#", "https://misskey-hub.net/ns#"]) {
      expect(Note.properties._misskey_quote.get(within({ q: `${namespace}_misskey_quote` }, { q: A }))).toBe(A);
    }
    for (const iri of ["as:EmojiReact", "http://litepub.social/ns#EmojiReact"]) {
      expect(EmojiReact.is(within({ EmojiReact: iri }, { type: "EmojiReact" }))).toBe(true);
    }
  });

  it("read a field on each type that servers put it on, and under the IRI that they give it", () => {
    const schema = { uuid: "http://schema.org#identifier", identifier: "http://schema.org#identifier" };
    const video = within(schema, { type: "Video", uuid: "1", category: { identifier: "15" } });
    expect(video).toMatchObject({ uuid: "1", category: { identifier: "15" } });
    expect(Video.properties.uuid.get(video)).toBe("1");
    expect(serialize(video)["@context"].at(-1)).toMatchObject(schema);
    const event = within({ inLanguage: "http://schema.org#inLanguage" }, { type: "Event", inLanguage: "en" });
    expect(Event.properties.inLanguage.get(event)).toBe("en");
    expect(Note.properties.stickied.get(parse({ type: "Note", stickied: true }))).toBe(true);
  });

  it("keep Mobilizon's members under their plain name, and write them under Mobilizon's IRI", () => {
    const members = { "@id": "https://joinmobilizon.org/ns#members", "@type": "@id" };
    const group = within({ members }, { type: "Group", members: "https://events.example/members" });
    expect(group.members).toBe("https://events.example/members");
    expect(serialize(group)["@context"]).toContainEqual({ members });
  });

  it("read ForgeFed's code review", () => {
    const thread = {
      type: "ReviewThread",
      isResolved: false,
      target: { type: "CodeQuote", cqLine: 7, cqSide: "diffSideNew" },
    };
    const review = within("https://forgefed.org/ns", { type: "Review", verdict: "approve", reviewThreads: [thread] });
    expect(Review.is(review) && review.verdict).toBe("approve");
    expect(CodeQuote.is(review.reviewThreads[0].target[0])).toBe(true);
    expect(validate(serialize(review))).toEqual([]);
  });

  it("do not take BookWyrm's undeclared Review for ForgeFed's", () => {
    const json = { "@context": "https://www.w3.org/ns/activitystreams", type: "Review", content: "Gripping" };
    expect(Review.is(parse(json))).toBe(false);
    expect(serialize(parse(json))).toEqual(json);
  });

  it.skipIf(!hasCorpus)("leave no bundled property of a real payload untyped", () => {
    const iris = new Set(
      bundledVocabularies
        .flatMap(({ properties }) => properties)
        .flatMap(({ iri, definition }) => [iri, ...(definition.aliases ?? [])]),
    );
    const untypedIn = (value): string[] =>
      Object.entries(value?.$is ? value : {}).flatMap(([key, content]) => {
        const term = value.$terms?.[key];
        if (term && !term.field) return iris.has(term.iri) ? [`${value.type}.${term.name}`] : [];
        return key.startsWith("$") ? [] : [content].flat().flatMap(untypedIn);
      });
    const files = [...corpusFiles("payloads"), ...corpusFiles("recorded")].filter((file) => file.endsWith(".json"));
    expect(files.length).toBeGreaterThan(380);
    expect(files.flatMap((file) => untypedIn(parse(readFileSync(file))))).toEqual([]);
  });

  it.skipIf(!hasCorpus)("have a place for every value of the W3C's valid documents", () => {
    // One is no JSON. Two have a language map in name, which the W3C's invalid documents forbid.
    const faulty = ["vocabulary-ex196-jsonld.json", "simple0011.json", "simple0012.json"];
    const files = corpusFiles("w3c/valid").filter((file) => !faulty.includes(basename(file)));
    const problems = files.flatMap((file) => validate(readFileSync(file)));
    expect(files.length).toBeGreaterThan(200);
    expect(problems.filter(({ severity, code }) => severity === "error" || code === "unexpected-property")).toEqual([]);
  });
});
