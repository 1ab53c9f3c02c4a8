import { constraintsThunk, rangeTypesThunk } from "../constraints/emit.js";
import { append } from "../ontology/graph.js";
import type { Ontology, OntologyProperty } from "../ontology/model.js";
import type { OutputFile } from "../write/output.js";
import { extensionPropertyOf, impliedClassOf } from "./definitions.js";
import { descriptorCall, descriptorFromTables, docsOf } from "./descriptors.js";
import { fieldType, inputType, itemType } from "./field-types.js";
import type { Layout } from "./layout.js";
import { VocabularyModule } from "./vocabulary-module.js";

/** `properties.ts`: a descriptor for each property. */
export function emitProperties(ontology: Ontology, layout: Layout): OutputFile {
  const names = ontology.properties.map(({ exportName }) => exportName);
  const module = new VocabularyModule("properties.ts", ontology, layout, names);
  for (const property of ontology.properties) addDescriptor(module, property);
  reexportRestated(
    module,
    new Set([...names, ...ontology.classes.flatMap(({ name, inputName }) => [name, inputName])]),
  );
  return module.print();
}

function addDescriptor(module: VocabularyModule, property: OntologyProperty): void {
  const domain = property.domain.map((type) => module.typeOf(type)).join(" | ") || module.helper("Resource");
  const parameters = [domain, itemType(module, property), fieldType(module, property), inputType(module, property)];
  const line = parameters.join(", ");
  const implied = impliedClassOf(property);
  module.constant({
    name: property.exportName,
    docs: docsOf(property),
    type: `${module.helper("Property")}<${line.length <= 60 ? line : `\n  ${parameters.join(",\n  ")}\n`}>`,
    initializer:
      descriptorFromTables(module, property) ??
      descriptorCall(module.helper("defineProperty", "value"), extensionPropertyOf(property), {
        contexts: module.contexts(),
        implied: implied && `() => ${module.descriptorOf(implied)}`,
        rangeTypes: rangeTypesThunk(module, property),
        constraints: constraintsThunk(module, property),
      }),
  });
}

function reexportRestated(module: VocabularyModule, taken: Set<string>): void {
  const byModule = new Map<string, string[]>();
  for (const { exportName, ontology } of module.ontology.restated) {
    if (!taken.has(exportName)) append(byModule, module.layout.moduleOf(ontology, "property"), exportName);
    taken.add(exportName);
  }
  for (const [from, names] of byModule) module.reexport(from, names);
}
