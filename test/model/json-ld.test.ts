import { Create, DataIntegrityProof, Note, Person, parse, registry, serialize } from "fedloom";
import { describe, expect, test } from "vitest";
import { statementsOf } from "../support/oracle.js";
import { A, AS, AS_CONTEXT, B, C, codeOf, document, read, rewritten, XSD } from "./support.js";

const X = "https://x.example/ns#";
const note = (members, ...contexts) => document({ type: "Note", ...members }, ...contexts);

/** Each document, and what its typed value must hold. */
const FORMS = {
  "@vocab": [note({ mood: "calm", name: "n" }, { "@vocab": X }), { name: "n", mood: "calm" }],
  "@base": [
    note(
      { id: "a", to: "b", see: "c" },
      { "@base": "https://one.example/", see: { "@id": `${X}see`, "@type": "@id" } },
    ),
    { id: A, to: [B] },
  ],
  "@language": [
    note({ name: "n", tag: { "@context": { "@language": null }, name: "t" } }, { "@language": "nl" }),
    { $language: "nl" },
  ],
  "@direction": [note({ name: "n" }, { "@direction": "rtl" }), { name: "n" }],
  "a term's own language": [note({ titel: "n" }, { titel: { "@id": "as:name", "@language": "de" } }), { name: "n" }],
  "a prefix in a value": [note({ to: "one:a" }, { one: "https://one.example/" }), { to: [A] }],
  "value objects": [
    note({
      name: [{ "@value": "n" }, { "@value": "m", "@language": "de" }],
      updated: { "@value": "2020-01-01T00:00:00Z", "@type": "xsd:dateTime" },
    }),
    { name: "n", nameMap: { de: "m" }, updated: "2020-01-01T00:00:00Z" },
  ],
  "a value of a foreign datatype": [note({ content: { "@value": "*n*", "@type": `${X}Markdown` } }), {}],
  "several texts in one language": [
    note({ nameMap: { en: ["a", "b"], "@none": "c" } }),
    { name: "c", nameMap: { en: "a" } },
  ],
  "@set": [note({ to: { "@set": [A, [B]] } }), { to: [A, B] }],
  "@list": [document({ type: "OrderedCollection", items: { "@list": [B, A] } }), { orderedItems: [B, A] }],
  "a list for a set": [note({ tag: { "@list": [B, A] } }), { tag: [B, A] }],
  "a list beside other values": [note({ tag: [{ "@list": [B] }, A] }), { tag: [A] }],
  "two keys for one property": [note({ "as:to": { id: A }, to: B }), { to: [B, A] }],
  "two keys with different terms": [
    note({ n: "a", name: "b" }, { n: { "@id": "as:name", "@language": "de" } }),
    { name: "b" },
  ],
  "an index map": [note({ tag: { one: { name: "t" } } }, { tag: { "@id": "as:tag", "@container": "@index" } }), {}],
  "a JSON literal": [note({ data: { name: [null], "@id": 1 } }, { data: { "@id": `${X}data`, "@type": "@json" } }), {}],
  "a nested context": [note({ name: "n", tag: { "@context": { name: `${X}name` }, name: "t" } }), { name: "n" }],
  "a null context": [
    note({ tag: { "@context": null, "@id": A, name: "t", [`${AS}summary`]: "s" } }),
    { tag: [{ summary: "s" }] },
  ],
  "a term switched off": [note({ name: "n" }, { name: null }), {}],
  "a property's context": [
    note(
      { tag: { label: "t", tag: { label: "u" } }, label: "v" },
      { tag: { "@id": "as:tag", "@context": { label: "as:name" } } },
    ),
    { tag: [{ name: "t", tag: [{ name: "u" }] }] },
  ],
  "a type's context, which nested nodes leave": [
    note(
      { label: "t", more: { label: "w" }, tag: { label: "u" } },
      { label: `${X}label`, more: `${X}more`, Note: { "@id": "as:Note", "@context": { label: "as:name" } } },
    ),
    { name: "t", tag: [{ label: "u" }] },
  ],
  "@propagate": [
    note({ tag: { "@context": { "@propagate": false, l: "as:name" }, l: "t", tag: { l: "u" } } }),
    { tag: [{ name: "t", tag: [{ l: "u" }] }] },
  ],
  "contexts inside an unknown member": [
    note(
      {
        "x:a": { type: "x:T", sensitive: true, b: { "@context": { c: "x:c", "@language": "de" }, c: "d", id: "x:e" } },
      },
      { x: X, b: "x:b", sensitive: "as:sensitive" },
    ),
    {},
  ],
  "one prefix with two meanings": [
    note({ "x:a": 1, tag: { "@context": { x: `${X}other/` }, "x:a": 2 } }, { x: X }),
    {},
  ],
  "redefined id and type": [
    { "@context": [AS_CONTEXT, { id: `${X}id`, type: `${X}type` }], "@id": A, "@type": "Note", id: 1, type: "t" },
    { id: A, type: "Note" },
  ],
  "bookkeeping names": [
    note({ $is: { [`${AS}Person`]: true }, $terms: 1, $unread: 2, toJSON: 3, "/name": 4, more: { $is: 5 } }),
    {},
  ],
};

describe.each(Object.entries(FORMS))("%s", (_name, [json, expected]) => {
  test("is read", () => {
    expect(parse(json)).toMatchObject(expected);
  });

  test("says the same when written", async () => {
    expect(await statementsOf(rewritten(json))).toEqual(await statementsOf(json));
  });

  test("says the same inside a value from another context", async () => {
    const context = {
      "@language": "fi",
      x: "https://y.example/",
      mood: "x:mood",
      label: "x:label",
      content: "x:content",
    };
    const host = document({ type: "Create", name: "h", "x:a": 0, mood: 0, label: 0, content: 0 }, context);
    const combined = serialize({ ...parse(host), object: [parse(json)] });
    const inner = (await statementsOf(json)).map((line) => ` ${AS}object${line}`);
    expect(await statementsOf(combined)).toEqual([...(await statementsOf(host)), ...inner].sort());
  });
});

describe("the written context", () => {
  test("declares just what is used", () => {
    const parsed = read({ type: "Note", a: 1, b: 2 }, { a: `${X}a`, b: `${X}b`, unused: `${X}c`, xsd: XSD });
    expect(serialize({ ...parsed, b: undefined })["@context"]).toEqual([AS_CONTEXT, { a: `${X}a` }]);
  });

  test("names the security contexts by the URLs that peers look for", () => {
    const person = Person.create({ publicKey: { id: A, owner: B, publicKeyPem: "key" } });
    expect(serialize(person)["@context"]).toEqual([AS_CONTEXT, "https://w3id.org/security/v1"]);
    const proof = DataIntegrityProof.create({ cryptosuite: "eddsa-jcs-2022", proofPurpose: "assertionMethod" });
    expect(serialize(Create.create({ proof }))["@context"]).toContain("https://w3id.org/security/data-integrity/v1");
  });

  test("is not repeated in nested nodes after a null", () => {
    const json = { type: "T", tag: [{ "a/b": 1 }] };
    const context = [AS_CONTEXT, { "@vocab": X }];
    expect(rewritten({ "@context": [{ a: X }, null, ...context], ...json })).toEqual({ "@context": context, ...json });
  });

  test("is the document's own where that is not Activity Streams, with keys and values as they were sent", () => {
    const context = { kind: "@type", created: { "@id": "http://purl.org/dc/terms/created", "@type": `${XSD}date` } };
    const json = { "@context": context, "@id": A, kind: [`${X}T`], created: "2020-01-02", name: "undeclared" };
    expect(parse(json)).toMatchObject({ id: A, created: "2020-01-02T00:00:00Z", name: "undeclared" });
    expect(rewritten(json)).toEqual(json);
    expect(serialize({ ...parse(json), summary: "s" })["@context"]).toEqual([context, { summary: `${AS}summary` }]);
  });

  test("takes in a context that was spread into the value", () => {
    const edited = { ...Note.create({ name: "n" }), "@context": { mood: `${X}mood` }, mood: "calm" };
    expect(serialize(edited)).toEqual(note({ name: "n", mood: "calm" }, { mood: `${X}mood` }));
  });

  test("names no protected context that raw JSON declares again", async () => {
    const key = { type: "Multikey", id: A, publicKeyMultibase: "z" };
    const contexts = ["https://www.w3.org/ns/did/v1", "https://w3id.org/security/multikey/v1"];
    const json = document({ type: "Person", assertionMethod: [key], authentication: [key] }, ...contexts);
    expect(await statementsOf(rewritten(json))).toEqual(await statementsOf(json));
  });

  test("gives a foreign member another name once an edit takes its own", async () => {
    const parsed = read({ type: "Note", content: "theirs" }, { content: `${X}content` });
    const statements = await statementsOf(serialize({ ...parsed, content: "ours" }));
    expect(statements).toContain(` ${X}content {"@value":"theirs"}`);
    expect(statements).toContain(` ${AS}content {"@value":"ours"}`);
  });
});

describe("contexts", () => {
  test("that differ are never confused, however alike they look", () => {
    for (const letter of "abcdefghijklmnopqrst") {
      expect(read({ type: "Note", a: 1 }, { a: X + letter }).$terms.a.iri).toBe(X + letter);
    }
    expect(read({ type: "Note", a: "1" }, { a: "as:name" }).name).toBe("1");
    expect(read({ type: "Note", a: "1" }, { a: ["as:name"] }).name).toBeUndefined();
  });

  test("do not change with the caller's object", () => {
    const context = { first: "as:name", second: "as:summary" };
    parse(note({ first: "a" }, context));
    context.second = "as:content";
    expect(read({ type: "Note", second: "b" }, { first: "as:name", second: "as:summary" }).summary).toBe("b");
  });

  test("LitePub's is known on any host, and an application can supply more", () => {
    expect(read({ type: "Note" }, "https://any.example/schemas/litepub-0.1.jsonld").$contexts).toBeUndefined();
    const supplied = registry.withContexts({ [C]: { "@context": { title: `${AS}name` } } });
    expect(supplied.parse(note({ title: "t" }, C))).toEqual(Note.create({ name: "t" }));
    expect(parse(note({ title: "t" }, C)).name).toBeUndefined();
  });

  test("that go round in a circle are refused", () => {
    expect(codeOf(() => read({ a: 1 }, { a: "b", b: "a" }))).toBe("invalid-context");
    expect(codeOf(() => registry.withContexts({ [C]: [C] }).parse(note({}, C)))).toBe("invalid-context");
  });
});

test("a value that is parsed again stays as it is", () => {
  const value = read({ type: "Note", a: 1 }, { a: `${X}a` });
  expect(parse(value)).toEqual(value);
});
