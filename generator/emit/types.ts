import { type OptionalKind, type PropertySignatureStructure, StructureKind } from "ts-morph";
import { addShapes, constrainedType, constraintsThunk } from "../constraints/emit.js";
import { fieldNamesOf, fieldsOf, lineageOf, takesCommon } from "../ontology/hierarchy.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import type { OutputFile } from "../write/output.js";
import { typeDefinitionOf } from "./definitions.js";
import { descriptorCall, descriptorFromTables, docsOf } from "./descriptors.js";
import { fieldType, inputType } from "./field-types.js";
import type { Layout } from "./layout.js";
import { docs, literal } from "./text.js";
import { VocabularyModule } from "./vocabulary-module.js";

type Signature = OptionalKind<PropertySignatureStructure>;

/** The two interfaces of a class: the value that is read, and what `create` takes. */
interface Side {
  readonly root: string;
  readonly common: string;
  nameOf(module: VocabularyModule, type: OntologyClass): string;
  typeOf(module: VocabularyModule, property: OntologyProperty): string;
}

const VALUE: Side = {
  root: "Resource",
  common: "$Common",
  nameOf: (module, type) => module.typeOf(type),
  typeOf: fieldType,
};
const INPUT: Side = {
  root: "ResourceInput",
  common: "$CommonInput",
  nameOf: (module, type) => module.inputOf(type),
  typeOf: inputType,
};

/** `types.ts`: for each class an interface, an input interface and a descriptor. */
export function emitTypes(ontology: Ontology, layout: Layout): OutputFile {
  const names = ontology.classes.flatMap(({ name, inputName }) => [name, inputName]);
  const module = new VocabularyModule("types.ts", ontology, layout, names);
  if (ontology.classes.some(takesCommon)) addCommon(module);
  addShapes(module);
  for (const type of ontology.classes) {
    const described = type.open ? docs(`Stands for ${type.iri}, whose ontology was not given.`) : docsOf(type);
    addInterface(module, type, VALUE, described, [brandOf(module, type)]);
    addInterface(module, type, INPUT, docs(`What \`${type.name}.create\` takes.`), []);
    addDescriptor(module, type, described);
  }
  return module.print();
}

/** The properties with no domain are written once, however many classes have them. */
function addCommon(module: VocabularyModule): void {
  const { common } = module.ontology;
  const described = docs("The properties with no domain, which each type of this vocabulary has.");
  for (const side of [VALUE, INPUT]) {
    const properties = common.flatMap((property) => signaturesOf(module, property, side));
    module.add({ kind: StructureKind.Interface, name: side.common, docs: described, properties });
  }
  module.constant({
    name: "$common",
    isExported: false,
    type: `() => ${module.helper("Vocabulary")}["properties"]`,
    initializer: `() => ${module.descriptorList(common)}`,
  });
}

function optional(name: string, type: string, described: Signature["docs"] = []): Signature {
  return { name, type, docs: described, isReadonly: true, hasQuestionToken: true };
}

/** `undefined` is how a spread removes a field, under `exactOptionalPropertyTypes` too. */
function signaturesOf(
  module: VocabularyModule,
  property: OntologyProperty,
  side: Side,
  holder?: OntologyClass,
): Signature[] {
  const [name = "", map] = fieldNamesOf(property, property.name);
  const field = optional(name, `${side.typeOf(module, property)} | undefined`, docsOf(property, holder));
  if (map === undefined) return [field];
  const described = docs(`\`${name}\` in each language.`, property.deprecated);
  return [field, optional(map, `${module.helper("LanguageMap")} | undefined`, described)];
}

/** The brand gathers the IRIs of all ancestors, which is what keeps siblings from being assignable to each other. */
function brandOf(module: VocabularyModule, type: OntologyClass): Signature {
  const { iri, parents, principal } = type;
  const inherited = parents.map((parent) => `${module.typeOf(parent)}["$is"]`);
  // Equivalent classes are to be assignable to each other.
  const own = principal === undefined ? [`{ readonly ${literal(iri)}: true }`] : [];
  return { name: "$is", isReadonly: true, type: [...inherited, ...own, ...constrainedType(module, type)].join(" & ") };
}

function addInterface(
  module: VocabularyModule,
  type: OntologyClass,
  side: Side,
  described: ReturnType<typeof docs>,
  leading: readonly Signature[],
): void {
  // Two parents must agree on each field, or the child must declare it again.
  const droppers = type.parents.length > 1 ? [...lineageOf(type)] : [type];
  const dropped = droppers
    .flatMap(({ without }) => without)
    .flatMap((property) => fieldNamesOf(property, property.name));
  module.add({
    kind: StructureKind.Interface,
    name: side.nameOf(module, type),
    isExported: true,
    docs: described,
    extends: [...heritageOf(module, type, side), ...(takesCommon(type) ? [side.common] : [])],
    properties: [
      ...leading,
      ...type.properties.flatMap((property) => signaturesOf(module, property, side, type)),
      ...[...new Set(dropped)].map((name) => optional(name, "never")),
    ],
  });
}

/** Vocabularies that were generated apart may use one name for two properties. As in the codec, the first parent's wins. */
function heritageOf(module: VocabularyModule, { parents, ontology }: OntologyClass, side: Side): string[] {
  if (parents.length === 0) return [module.helper(side.root)];
  const mayClash = parents.length > 1 && ontology.imports.length > 0;
  const holders = new Map<string, OntologyProperty>();
  return parents.map((parent) => {
    const hidden: string[] = [];
    for (const property of mayClash ? fieldsOf(parent).keys() : []) {
      for (const name of fieldNamesOf(property, property.name)) {
        if ((holders.get(name) ?? property) === property) holders.set(name, property);
        else hidden.push(literal(name));
      }
    }
    const base = side.nameOf(module, parent);
    return hidden.length === 0 ? base : `${module.global("Omit")}<${base}, ${hidden.join(" | ")}>`;
  });
}

function addDescriptor(module: VocabularyModule, type: OntologyClass, described: ReturnType<typeof docs>): void {
  const thunk = (terms: readonly Term[], spread: readonly string[] = []): string | undefined =>
    terms.length + spread.length === 0 ? undefined : `() => ${module.descriptorList(terms, spread)}`;
  module.constant({
    name: type.name,
    docs: described,
    type: `${module.helper("Type")}<${type.name}, ${type.inputName}>`,
    initializer:
      descriptorFromTables(module, type) ??
      descriptorCall(module.helper("defineType", "value"), typeDefinitionOf(type), {
        contexts: module.contexts(),
        parents: thunk(type.parents),
        fallback: type.fallback ? `() => ${module.descriptorOf(type.fallback)}` : undefined,
        properties: thunk(type.properties, takesCommon(type) ? ["...$common()"] : []),
        constraints: constraintsThunk(module, type),
      }),
  });
}
