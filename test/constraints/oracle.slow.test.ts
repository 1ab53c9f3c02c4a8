import fc from "fast-check";
import { registry, valid } from "fedloom";
import jsonld from "jsonld";
import { Parser, Store } from "n3";
import SHACLValidator from "rdf-validate-shacl";
import { expect, test } from "vitest";
import { load, turtle } from "../generator/support.js";
import { CLASSES, randomDocument, randomShapes, shapesTurtle } from "./random-shapes.js";

const quadsOf = (text: string) => new Parser().parse(text);

/** A document as RDF, with the class hierarchy, which SHACL looks for in the data. */
async function dataOf(json: object) {
  const quads = await jsonld.toRDF(json, { format: "application/n-quads" });
  return new Store([...quadsOf(quads), ...quadsOf(turtle(CLASSES).text)]);
}

/** The documents have no Activity Streams context, which is beside the point here. */
const isFault = ({ severity, code }) => severity === "error" && code !== "foreign-context";

test("random shapes and documents get the same verdict from validate as from rdf-validate-shacl", async () => {
  const documents = fc.sample(randomDocument, { seed: 13, numRuns: 400 });
  const data = await Promise.all(documents.map(dataOf));
  const verdicts = { true: 0, false: 0 };
  const codes = new Set();
  const agrees = fc.asyncProperty(randomShapes, fc.nat(documents.length - 25), async (shapes, start) => {
    const text = shapesTurtle(shapes);
    const { vocabulary, terms } = await load(text);
    const { validate, parse } = registry.with(vocabulary);
    // The engine gives up on a node that it has met often, to end recursion. These shapes have none.
    const engine = new SHACLValidator(new Store(quadsOf(turtle(text).text)), { maxNodeChecks: 0 });
    for (const [index, json] of documents.slice(start, start + 25).entries()) {
      const { conforms } = await engine.validate(data[start + index]);
      const faults = validate(json).filter(isFault);
      const evidence = `${text}\n${JSON.stringify(json)}\n${JSON.stringify(faults)}`;
      expect(faults.length === 0, evidence).toBe(conforms);
      if (conforms) expect(valid(terms[json.type]).is(parse(json)), evidence).toBe(true);
      verdicts[conforms]++;
      for (const { code } of faults) codes.add(code);
    }
  });
  await fc.assert(agrees, { seed: Number(process.env.SEED ?? 13), numRuns: 150, endOnFailure: true });
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(375);
  expect([...codes]).toEqual(
    expect.arrayContaining(
      `too-few-values too-many-values missing-value wrong-datatype wrong-class wrong-node-kind below-minimum
      above-maximum too-short too-long pattern-mismatch not-allowed no-alternative`.split(/\s+/),
    ),
  );
});
