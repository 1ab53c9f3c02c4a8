import { termsOfProperty } from "../../runtime/model/definitions.js";
import { propertyDefinitionOf } from "../emit/definitions.js";
import { fieldsOf, lineageOf } from "../ontology/hierarchy.js";
import type { OntologyClass, OntologyProperty, Range } from "../ontology/model.js";
import { listed } from "../ontology/report.js";
import { BOTH, breakagesOf, CODE, DOCUMENTS, NEITHER } from "./change.js";
import { isSubDatatype } from "./implication.js";
import type { Versions } from "./versions.js";

function describeRange({ show }: Versions, { classes, datatypes, text, members, closed }: Range): string {
  if (closed) return `one of ${listed(members.map(({ value }) => JSON.stringify(value)))}`;
  const kinds = [
    ...(classes?.length === 0 ? ["any object"] : (classes?.map(show) ?? [])),
    ...(text ? ["text in any language"] : []),
    ...datatypes.map((datatype) => `xsd:${datatype}`),
  ];
  return kinds.join(" or ") || "any value";
}

/** Whether one of some classes is a class or an ancestor of it. With none, any class is allowed. */
function covers({ keyOf }: Versions, classes: readonly OntologyClass[], type: OntologyClass): boolean {
  const keys = new Set(Array.from(lineageOf(type), keyOf));
  return classes.length === 0 || classes.some((each) => keys.has(keyOf(each)));
}

/** Whether each value of one range is a value of another. */
function includes(versions: Versions, outer: Range, inner: Range): boolean {
  const isOpen = ({ classes, datatypes, text }: Range): boolean => !classes && datatypes.length === 0 && !text;
  if (outer.text !== inner.text) return false;
  if (isOpen(outer) || isOpen(inner)) return isOpen(outer);
  if (outer.closed) {
    return inner.closed && inner.members.every(({ value }) => outer.members.some((each) => each.value === value));
  }
  const { classes } = outer;
  const hasClasses = (types: readonly OntologyClass[]): boolean =>
    classes !== undefined &&
    (types.length === 0 ? classes.length === 0 : types.every((type) => covers(versions, classes, type)));
  return (
    (inner.classes === undefined || hasClasses(inner.classes)) &&
    inner.datatypes.every((datatype) => outer.datatypes.some((each) => isSubDatatype(datatype, each)))
  );
}

function successorAdvice({ show }: Versions, property: OntologyProperty): string {
  return `Leave it as it was, deprecate it, and add a property beside it: ${show(property)} owl:deprecated true .`;
}

/** Reports a change of range, and returns whether there is one. */
function compareRanges(versions: Versions, old: OntologyProperty, property: OntologyProperty): boolean {
  const name = versions.show(property);
  const isWider = includes(versions, property.range, old.range);
  if (isWider && includes(versions, old.range, property.range)) {
    const [before, after] = [old, property].map(({ range }) =>
      range.members
        .map(({ value }) => value)
        .sort()
        .join("\n"),
    );
    if (before !== after) versions.add("changed-values", old, NEITHER, `${name} suggests other values.`);
    return false;
  }
  const message = `${name} takes ${describeRange(versions, property.range)}, and took ${describeRange(versions, old.range)}.`;
  versions.add("changed-range", old, breakagesOf(!isWider, true), message, successorAdvice(versions, property));
  return true;
}

/** A class of the vocabulary itself reports the fields that it loses. The others are left for here. */
function compareDomains(versions: Versions, old: OntologyProperty, property: OntologyProperty): void {
  const { show, before } = versions;
  const name = show(property);
  const losesField = (type: OntologyClass): boolean => {
    const successor = versions.successorOf(type);
    return type.ontology === before && (!successor || !fieldsOf(successor).has(property));
  };
  const unreported = old.domain.filter((type) => !losesField(type)).map((type) => versions.successorOf(type) ?? type);
  const lost = unreported.filter((type) => !covers(versions, property.domain, type)).map(show);
  if (old.domain.length === 0 && property.domain.length > 0) lost.push("every type");
  if (lost.length > 0) {
    const suggestion = `Keep the domain. If the property should no longer be used, deprecate it: ${name} owl:deprecated true .`;
    versions.add("changed-domain", old, CODE, `${name} is no longer for ${listed(lost)}.`, suggestion);
  }
  const gained = property.domain
    .filter((type) => type.ontology !== versions.after && !covers(versions, old.domain, type))
    .map(show);
  if (old.domain.length > 0 && property.domain.length === 0) gained.push("every type");
  if (gained.length > 0) versions.add("changed-domain", old, NEITHER, `${name} is now for ${listed(gained)} too.`);
}

/** What the context says of how the property's values are to be read. */
function formOf(property: OntologyProperty, isRangeChanged: boolean): string {
  const [[, term] = []] = termsOfProperty(propertyDefinitionOf(property));
  const coercion = isRangeChanged ? undefined : term?.coercion;
  const list = property.ordered && `a list${property.orderedFormOf ? ` under <${property.orderedFormOf}>` : ""}`;
  return [list || "unordered", coercion && `with the type ${coercion}`].filter(Boolean).join(" ");
}

export function compareProperties(versions: Versions, old: OntologyProperty, property: OntologyProperty): void {
  const { show, keyOf } = versions;
  const name = show(property);
  const isRangeChanged = compareRanges(versions, old, property);
  compareDomains(versions, old, property);
  if (old.functional !== property.functional && !(old.range.text && property.range.text)) {
    const message = `${name} takes ${property.functional ? "one value, and took many" : "many values, and took one"}.`;
    versions.add("changed-count", old, property.functional ? BOTH : CODE, message, successorAdvice(versions, property));
  }
  const [before, after] = [old, property].map((each) => formOf(each, isRangeChanged));
  if (before !== after) {
    const message = `The values of ${name} are ${after}, and were ${before}.`;
    const isJson = [old, property].some(({ coercion }) => coercion === "@json");
    versions.add("changed-form", old, isJson ? BOTH : DOCUMENTS, message, successorAdvice(versions, property));
  }
  if (old.mapTerm !== property.mapTerm) {
    const suggestion = old.mapTerm && `Keep "${old.mapTerm}" as the name of its language map.`;
    versions.add(
      "changed-form",
      old,
      DOCUMENTS,
      `The language map of ${name} has another name on the wire.`,
      suggestion,
    );
  }
  if (old.bare !== property.bare) {
    versions.add(
      "changed-form",
      old,
      NEITHER,
      `A lone value of ${name} is written ${property.bare ? "without" : "in"} an array.`,
    );
  }
  const [oldParents = [], parents = []] = [old, property].map(({ subPropertyOf }) =>
    subPropertyOf.map((iri) => keyOf({ iri })),
  );
  for (const iri of oldParents.filter((each) => !parents.includes(each))) {
    const suggestion = `Keep it: ${name} rdfs:subPropertyOf ${show({ iri })} .`;
    versions.add("lost-parent", old, DOCUMENTS, `${name} no longer specialises ${show({ iri })}.`, suggestion);
  }
  for (const iri of parents.filter((each) => !oldParents.includes(each))) {
    versions.add("added-parent", old, NEITHER, `${name} now specialises ${show({ iri })}.`);
  }
}
