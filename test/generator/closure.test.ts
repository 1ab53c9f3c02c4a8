import fc from "fast-check";
import { registry } from "fedloom";
import { expect, test } from "vitest";
import { naiveClosure, randomOntology, turtleOf } from "./random-ontology.js";
import { AS, diagnosticsOf, EX, load } from "./support.js";

const iriOf = (id: string) =>
  id.replace("ex:", EX).replace("as:", AS).replace("other:", "https://other.example/terms/");

test("the helpers of random ontologies agree with a naive closure, and only impossible ones are refused", async () => {
  const outcomes = { linked: 0, refused: 0 };
  const property = fc.asyncProperty(randomOntology, async (random) => {
    const { isA, disjoint, consistent } = naiveClosure(random);
    outcomes[consistent ? "linked" : "refused"]++;
    if (!consistent) {
      const errors = (await diagnosticsOf(turtleOf(random))).filter(({ severity }) => severity === "error");
      expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(["disjoint-with-ancestor"]));
      return;
    }
    const { vocabulary, parse, serialize } = await load(turtleOf(random));
    const known = registry.with(vocabulary);
    const ids = [...random.classes.map(({ id }) => id), "as:Object", "as:Activity", "as:Link"];
    for (const a of ids) {
      const type = known.get(iriOf(a));
      const value = parse(serialize(type.create()));
      const answers = ids
        .map((b) => known.get(iriOf(b)))
        .map((b) => [type.isOrExtends(b), type.extends(b), type.isExtendedBy(b), type.isDisjointWith(b), b.is(value)]);
      expect(answers).toEqual(
        ids.map((b) => [isA(a, b), a !== b && isA(a, b), a !== b && isA(b, a), disjoint(a, b), isA(a, b)]),
      );
    }
    for (const { id } of random.classes) {
      const has = new Set(Object.values(known.get(iriOf(id)).properties).map(({ iri }) => iri));
      const expected = random.properties.map(
        ({ domain, droppedBy }) => (domain.length === 0 || domain.some((each) => isA(id, each))) && !isA(id, droppedBy),
      );
      expect(random.properties.map((each) => has.has(iriOf(each.id)))).toEqual(expected);
    }
  });
  await fc.assert(property, { seed: 2718, numRuns: 150 });
  expect(Math.min(outcomes.linked, outcomes.refused)).toBeGreaterThan(20);
});
