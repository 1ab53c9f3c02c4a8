import fc from "fast-check";
import { parse, serialize } from "fedloom";
import { expect, test } from "vitest";
import { statementsOf } from "../support/oracle.js";
import { A, AS, AS_CONTEXT, B, C, XSD } from "./support.js";

const seed = Number(process.env.SEED ?? 20_261_220);
const scale = Number(process.env.RUNS ?? 1);
const X = "https://x.example/ns#";
const optional = (members) => fc.record(members, { requiredKeys: [] });

const scoped = fc.constantFrom(
  null,
  { c: `${X}scoped` },
  { name: `${X}scopedName`, "@protected": true },
  { "@vocab": `${X}scoped/` },
  { "@base": "https://scoped.example/" },
  { "@propagate": true, c: { "@id": `${X}far`, "@type": "@id" } },
  { "@propagate": false, c: `${AS}summary` },
);
const property = fc.record(
  {
    "@id": fc.constantFrom(`${X}one`, `${AS}tag`, `${AS}summary`),
    "@type": fc.constantFrom("@id", "@vocab", "@json", `${XSD}date`),
    "@container": fc.constantFrom("@list", "@set", "@index", "@id", "@type", "@graph", "@language"),
    "@context": scoped,
  },
  { requiredKeys: ["@id"] },
);
const rareContext = optional({
  "@vocab": fc.constant(`${X}vocab/`),
  "@base": fc.constantFrom("https://one.example/dir/", "HTTPS://Odd.example"),
  "@language": fc.constant("en"),
  "@protected": fc.constantFrom(true, false, false),
  a: property,
  b: fc.oneof(property, fc.constant({ "@id": `${AS}published`, "@type": `${XSD}date` })),
  name: fc.oneof(property, fc.constant(`${X}name`)),
  T: fc.record({ "@id": fc.constant(`${X}T`), "@context": scoped }, { requiredKeys: ["@id"] }),
});
const { node } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(A, "c", "x:y", "2020-01-02", 1, [B, "../c"], { "@id": "c" }, { "@value": "v", "@language": "de" }),
    tie("node"),
    fc.array(tie("node"), { maxLength: 2 }),
    fc.constantFrom({ "@list": [C] }, { first_key: "t" }),
  ),
  node: fc
    .tuple(
      optional({
        "@context": fc.oneof(fc.constant({}), rareContext),
        "@id": fc.constantFrom(A, "r"),
        "@type": fc.constantFrom("T", "x:V"),
      }),
      fc.dictionary(fc.constantFrom("a", "b", "c", "x:c", "p/q", "tag"), tie("value"), { maxKeys: 3 }),
    )
    .map(([head, members]) => ({ ...head, ...members })),
}));

const said = async (json) => new Set(await statementsOf(json));

test("no rare form changes its meaning, in a document that is Activity Streams or one that is not", async () => {
  const base = fc.constantFrom([AS_CONTEXT], []);
  const holds = fc.asyncProperty(node, base, rareContext, async (members, first, context) => {
    const json = JSON.parse(
      JSON.stringify({
        ...members,
        "@context": [...first, { x: X, tag: { "@id": `${AS}tag`, "@type": "@id" } }, context],
      }),
    );
    const before = await said(json).catch(() => undefined);
    fc.pre(before !== undefined);
    const written = serialize(structuredClone(parse(json)));
    // Activity Streams gives a name that means nothing a blank IRI, which is still no statement.
    const after = [...(await said(written))].filter((line) => before.has(line) || !/ "?_:/.test(line));
    expect(new Set(after), JSON.stringify(written)).toEqual(before);
  });
  await fc.assert(holds, { seed, numRuns: 150 * scale });
}, 600_000);
