import type { AnyProperty } from "../property.js";
import { type Members, toArray } from "../value.js";
import { allOf, type Check, type Constraints } from "./inspection.js";

function presenceOf({ name }: AnyProperty): Check {
  return (value, inspection) => {
    if (toArray((value as Members)[name]).length > 0) return true;
    inspection.enter(name);
    inspection.fail("too-few-values", "have at least 1 value", 0);
    inspection.leave();
    return false;
  };
}

/**
 * Constraints that only ask for some bundled properties to have a value. That is all that the bundled vocabularies
 * ask, so `validate` can check them without bringing `defineConstraints` into every bundle.
 */
export function defineRequired(properties: readonly AnyProperty[]): Constraints {
  return { check: allOf(properties.map(presenceOf)) };
}

/** The bundled types' constraints by IRI. They are kept out of the descriptors, which `parse` brings into a bundle. */
export type BundledConstraints = { readonly [iri: string]: () => Constraints };
