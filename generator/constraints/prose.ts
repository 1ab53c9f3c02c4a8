import { describe, describeValues } from "../../runtime/model/constraints/describe.js";
import type { OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import { consequencesOf, type OntologyConstraint, propertyConstraintsIn } from "./model.js";

/** What is asked of one property, or with no property of the value as a whole. */
export interface Demand {
  readonly property: OntologyProperty | undefined;
  readonly text: string;
}

/** Some constraints in words, one entry a property. */
export function demandsOf(constraints: readonly OntologyConstraint[] = []): Demand[] {
  const onProperties = propertyConstraintsIn(constraints);
  const properties = [...new Set(onProperties.map(({ path }) => path))].map((property) => {
    const texts = onProperties.filter(({ path }) => path === property).map(describeValues);
    return { property, text: [...new Set(texts)].join("; ") };
  });
  const onValue = consequencesOf(constraints)
    .filter(({ path }) => path === undefined)
    .map(({ and: _listed, node: _opened, ...rest }) => rest)
    .filter((rest) => Object.keys(rest).length > 0);
  return [...properties, ...onValue.map((each) => ({ property: undefined, text: describe(each) }))];
}

/** A paragraph for a term's TSDoc. A field of `holder` also says what that class asks of it. */
export function constraintsInProse(term: Term, holder?: OntologyClass): string | undefined {
  if (term.kind === "property") {
    const own = propertyConstraintsIn(holder?.constraints).filter(({ path }) => path === term);
    const [demand] = demandsOf([...own, ...(term.constraints ?? [])]);
    return demand && `To be valid: ${demand.text}.`;
  }
  const lines = demandsOf(term.constraints).map(({ property, text }) =>
    property ? `- \`${property.name}\`: ${text}` : `- It is ${text}`,
  );
  return lines.length > 0 ? [`\`valid(${term.name})\` asks for:`, ...lines].join("\n") : undefined;
}
