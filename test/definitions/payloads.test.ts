import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Collection, CryptographicKey, Like, Note, Person, parse, serialize, validate } from "fedloom";
import { EmojiReact } from "fedloom/vocab/litepub";
import { describe, expect, it } from "vitest";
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

  it.skipIf(!hasCorpus)("have a place for every value of the W3C's valid documents", () => {
    // One is no JSON. Two have a language map in name, which the W3C's invalid documents forbid.
    const faulty = ["vocabulary-ex196-jsonld.json", "simple0011.json", "simple0012.json"];
    const files = corpusFiles("w3c/valid").filter((file) => !faulty.includes(basename(file)));
    const problems = files.flatMap((file) => validate(readFileSync(file)));
    expect(files.length).toBeGreaterThan(200);
    expect(problems.filter(({ severity, code }) => severity === "error" || code === "unexpected-property")).toEqual([]);
  });
});
