import type { PropertyDefinition, TermDefinition, TypeDefinition } from "../../runtime/model/definitions.js";
import { principalOf } from "../ontology/hierarchy.js";
import type { OntologyClass, OntologyProperty, Term } from "../ontology/model.js";

function termDefinitionOf({ iri, name, term, aliases, deprecated }: Term): TermDefinition {
  return {
    iri,
    name,
    ...(term !== name && { term }),
    ...(aliases.length > 0 && { aliases }),
    ...(deprecated && { deprecated }),
  };
}

/** What the runtime is told of a class, but for its references to other descriptors. */
export function typeDefinitionOf(
  type: OntologyClass,
): Omit<TypeDefinition, "parents" | "properties" | "fallback" | "constraints" | "contexts"> {
  const { without, disjointWith, typeless, principal } = type;
  return {
    ...termDefinitionOf(type),
    ...(without.length > 0 && { without: without.map(({ name }) => name) }),
    ...(disjointWith.length > 0 && { disjointWith: disjointWith.map(({ iri }) => iri) }),
    ...(principal && { equivalentTo: principalOf(type).iri }),
    ...(typeless && { typeless }),
  };
}

/** What the runtime is told of a property, but for its reference to the implied type. */
export function propertyDefinitionOf(
  property: OntologyProperty,
): Omit<PropertyDefinition, "implied" | "rangeTypes" | "constraints" | "contexts"> {
  const { range, functional, ordered, bare, coercion, subPropertyOf, orderedFormOf, mapTerm } = property;
  const { closed, members, text } = range;
  // The members of a closed enumeration are IRIs and never objects, whatever class they are of.
  const classes = closed ? undefined : range.classes;
  const datatypes = closed && range.classes ? [...new Set([...range.datatypes, "anyURI"])] : range.datatypes;
  return {
    ...termDefinitionOf(property),
    ...(orderedFormOf !== undefined && { iri: orderedFormOf }),
    ...(classes !== undefined && { classes: classes.map(({ iri }) => iri) }),
    ...(datatypes.length > 0 && { datatypes }),
    ...(closed && { oneOf: members.map(({ value }) => value) }),
    ...(text ? { text } : { ...(functional && { functional }), ...(ordered && { ordered }) }),
    ...(text && mapTerm !== undefined && { mapTerm }),
    ...(bare && !functional && { bare }),
    ...(coercion !== undefined && { coercion }),
    ...(subPropertyOf.length > 0 && { subPropertyOf }),
  };
}

/** What the runtime is told of an extension's property. Unlike a bundled one, it cannot add a field to others' types. */
export function extensionPropertyOf(property: OntologyProperty): ReturnType<typeof propertyDefinitionOf> {
  const { domain, ontology } = property;
  const foreignDomain = domain.filter((type) => type.ontology !== ontology).map(({ iri }) => iri);
  const isForOthers = domain.length === 0 || foreignDomain.length > 0;
  return { ...propertyDefinitionOf(property), ...(isForOthers && { foreignDomain }) };
}

/** The class that a plain object stands for, where it is the only one in the range that goes without a `type`. */
export function impliedClassOf({ range }: OntologyProperty): OntologyClass | undefined {
  const [only, another] = range.classes?.filter(({ typeless }) => typeless) ?? [];
  return another === undefined && !range.closed ? only : undefined;
}
