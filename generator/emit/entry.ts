import { StructureKind } from "ts-morph";
import { asIdentifier, RESERVED_EXPORTS } from "../ontology/identifiers.js";
import type { Ontology } from "../ontology/model.js";
import { formerTermsOf } from "./former-names.js";
import { type Layout, TERM_MODULES } from "./layout.js";
import { docs, list, literal, object } from "./text.js";
import { VocabularyModule } from "./vocabulary-module.js";

const BOUND_METHODS: Readonly<Record<string, string>> = {
  parse: "Reads text, bytes or decoded JSON, knowing this vocabulary and the bundled ones.",
  serialize: "Writes a value as JSON, with the `@context` that it needs.",
  validate: "Lists what is wrong with a document, knowing this vocabulary and the bundled ones.",
};

/** `index.ts`: every term, and the `vocabulary` that lists them. */
export function entryModule(ontology: Ontology, layout: Layout): VocabularyModule {
  const { name, iri, namespace, prefix, classes, properties, imports } = ontology;
  const module = new VocabularyModule("index.ts", ontology, layout, RESERVED_EXPORTS);
  const bases = imports.map((base) =>
    module.import("vocabulary", layout.moduleOf(base, "class"), "value", asIdentifier(base.prefix)),
  );
  const formerTerms = formerTermsOf(ontology).map((term) => {
    const members = Object.entries(term).map(([key, value]) => `${key}: ${literal(value)}`);
    return `{ ${members.join(", ")} }`;
  });
  for (const file of Object.values(TERM_MODULES)) module.reexport(`./${file}`);
  module.constant({
    name: "vocabulary",
    docs: docs(ontology.description ?? ontology.title),
    type: module.helper("Vocabulary"),
    initializer: object({
      name: literal(name),
      iri: literal(iri),
      namespace: literal(namespace),
      prefix: literal(prefix),
      types: module.descriptorList(classes),
      properties: module.descriptorList(properties),
      formerTerms: formerTerms.length === 0 ? undefined : list("[", formerTerms, "]"),
      contexts: module.contexts(),
      imports: bases.length === 0 ? undefined : list("[", bases, "]"),
    }),
  });
  return module;
}

/** What an extension's `index.ts` has besides: a registry that knows it, and the functions and resolvers over that. */
export function addRegistry(module: VocabularyModule): void {
  const registryType = module.helper("Registry");
  module.reexport(module.layout.runtime, ["PredicatedTypeResolver", "TypeResolver"]);
  module.constant({
    name: "registry",
    docs: docs("This vocabulary and the bundled ones."),
    type: registryType,
    initializer: `/*@__PURE__*/ ${module.helper("registry", "value")}.with(vocabulary)`,
  });
  for (const [name, description] of Object.entries(BOUND_METHODS)) {
    const type = `${registryType}[${literal(name)}]`;
    module.constant({ name, docs: docs(description), type, initializer: `registry.${name}` });
  }
  module.add({
    kind: StructureKind.Class,
    name: "JSONResolver",
    isExported: true,
    docs: docs("Parses a payload, knowing this vocabulary, and calls the callback of its most specific type."),
    typeParameters: [
      { name: "Context", default: "unknown" },
      { name: "Result", default: "never" },
    ],
    extends: `${module.helper("JSONResolver", "value")}<Context, Result>`,
    ctors: [
      { parameters: [{ name: "known", type: registryType, initializer: "registry" }], statements: "super(known);" },
    ],
  });
}
