import fc from "fast-check";
import { registry, valid } from "fedloom";
import { expect, test } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { bundledOntologies } from "../../generator/bundled.js";
import { changesBetween } from "../../generator/diff/index.js";
import { link } from "../../generator/link.js";
import { vocabularyOf } from "../../generator/load.js";
import { turtle } from "../generator/support.js";
import { documentsOf, editedVocabulary, turtleOf } from "./random-versions.js";

async function versionOf(text: string) {
  const { ontology } = await link([turtle(text)]);
  const vocabulary = ontology && vocabularyOf(ontology, bundledVocabularies);
  const types = Object.fromEntries(vocabulary?.types.map((type) => [type.name, type]) ?? []);
  return ontology && { ontology, types, known: registry.with(vocabulary) };
}

/** What code written against the old types sees of a value: its fields, and which of those types it is and is valid as. */
function viewOf(value, types, names: string[]) {
  if (Array.isArray(value)) return value.map((item) => viewOf(item, types, names));
  if (typeof value !== "object" || value.$is === undefined) return value;
  const { $is, $terms, type, ...fields } = value;
  const entries = Object.entries(fields).map(([key, field]) => [key, viewOf(field, types, names)]);
  return { ...Object.fromEntries(entries), is: names.filter((name) => types[name].is(value)) };
}

/** A new parent makes a value one of more types, which is no change to those that it had. */
function limitedTo(view, old) {
  if (Array.isArray(view)) return view.map((item, index) => limitedTo(item, old?.[index]));
  if (typeof view !== "object" || view.is === undefined) return view;
  const entries = Object.entries(view).map(([key, field]) => [key, limitedTo(field, old?.[key])]);
  return { ...Object.fromEntries(entries), is: view.is.filter((name) => old?.is?.includes(name)) };
}

const errorsIn = ({ known }, json) => known.validate(json).filter(({ severity }) => severity === "error");

test("whenever diff calls a change compatible, old documents read the same and stay valid", async () => {
  const bundled = await bundledOntologies();
  const seen = { compatible: 0, safeForDocuments: 0, breaking: 0, documents: 0, codes: new Set() };
  const holds = fc.asyncProperty(editedVocabulary, fc.nat(), async ({ old, next }, seed) => {
    const [before, after] = [await versionOf(turtleOf(old)), await versionOf(turtleOf(next))];
    if (!before || !after) return;
    const changes = changesBetween(before.ontology, after.ontology, bundled);
    expect(changesBetween(before.ontology, (await versionOf(turtleOf(old))).ontology, bundled)).toEqual([]);
    if (changes.some(({ breaks }) => breaks.includes("documents"))) return void seen.breaking++;
    const isCompatible = changes.every(({ breaks }) => breaks.length === 0);
    if (changes.length > 0) seen[isCompatible ? "compatible" : "safeForDocuments"]++;
    for (const { code } of isCompatible ? changes : []) seen.codes.add(code);

    const names = Object.keys(before.types);
    for (const sent of fc.sample(documentsOf(old), { seed, numRuns: 20 })) {
      if (errorsIn(before, sent).length > 0) continue;
      // As a peer sent it, naming the context by its URL, and as it was stored, with its terms written out.
      for (const json of [sent, before.known.serialize(before.known.parse(sent))]) {
        const evidence = [turtleOf(old), turtleOf(next), JSON.stringify(json), JSON.stringify(changes)].join("\n\n");
        const [was, is] = [before.known.parse(json), after.known.parse(json)];
        seen.documents++;
        expect(errorsIn(after, json), evidence).toEqual([]);
        if (!isCompatible) continue;
        const view = viewOf(was, before.types, names);
        expect(limitedTo(viewOf(is, after.types, names), view), evidence).toEqual(view);
        for (const name of names.filter((each) => valid(before.types[each]).is(was))) {
          expect(valid(after.types[name]).violations(is), evidence).toEqual([]);
        }
      }
    }
  });
  await fc.assert(holds, { seed: Number(process.env.SEED ?? 4), numRuns: 450, endOnFailure: true });
  expect(Math.min(seen.compatible, seen.breaking)).toBeGreaterThan(70);
  expect(seen.safeForDocuments).toBeGreaterThan(5);
  expect(seen.documents).toBeGreaterThan(2_000);
  expect([...seen.codes]).toEqual(
    expect.arrayContaining(["added-term", "added-parent", "renamed-term", "looser-constraint", "changed-deprecation"]),
  );
});
