import { Note, registry } from "fedloom";
import { expect, test } from "vitest";
import * as terms from "../../generated/terms.js";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { propertyDefinitionOf, typeDefinitionOf } from "../../generator/emit/definitions.js";
import { classes, properties } from "./support.js";

const exported = { ...terms };
const names = (list) => list.map(({ name }) => name).sort();

test("the tables unpack to the definitions that an extension would have", () => {
  for (const property of properties) {
    const { implied: _implied, ...definition } = exported[property.exportName].definition;
    expect(definition).toEqual(propertyDefinitionOf(property));
  }
  for (const type of classes) {
    const { parents, properties: own, ...definition } = exported[type.name].definition;
    expect(definition).toEqual(typeDefinitionOf(type));
    expect([names(parents?.() ?? []), names(own?.() ?? [])]).toEqual([names(type.parents), names(type.properties)]);
  }
});

test("a registry and a vocabulary hold the very descriptors that are exported", () => {
  const listed = bundledVocabularies.flatMap(({ types, properties: own }) => [...types, ...own]);
  expect(listed).toHaveLength(Object.keys(exported).length);
  expect(listed.filter((each) => !Object.values(exported).includes(each))).toEqual([]);
  expect(registry.get(Note.iri)).toBe(Note);
});
