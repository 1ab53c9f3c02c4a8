import { describe, expect, it } from "vitest";
import { BIRDS, PREFIXES, published } from "./support.js";

const matches = (page: string, pattern: RegExp) => [...page.matchAll(pattern)].map(([, found]) => found);

describe("the page", () => {
  it("has an anchor for each term's IRI, and no link within it that leads nowhere", async () => {
    const { files, terms } = await published(BIRDS);
    const anchors = matches(files["index.html"], / id="([^"]+)"/g);
    expect(anchors.toSorted()).toEqual(
      Object.values(terms)
        .map(({ iri }) => iri.split("#")[1])
        .sort(),
    );
    expect(new Set(matches(files["index.html"], / href="#([^"]+)"/g))).toEqual(new Set(anchors));
  });

  it("gives a name that two namespaces share to the vocabulary's own term", async () => {
    const { files } = await published(`${BIRDS} <https://a.example/Owl> a owl:Class .`);
    expect(files["index.html"]).toMatch(/id="Owl">(?:(?!<article).)*https:\/\/birds.example\/ns#Owl/s);
    const anchors = matches(files["index.html"], / id="([^"]+)"/g);
    expect(new Set(anchors).size).toBe(anchors.length);
  });

  it("leaves out the picture when there are no types", async () => {
    const { files } = await published(`${PREFIXES} birds:rare a owl:DatatypeProperty ; rdfs:domain as:Note .`);
    expect(files["index.html"]).toContain('id="rare"');
    expect(files["index.html"]).not.toContain("<svg");
  });
});
