import { describe, describeValues } from "../../runtime/model/constraints/describe.js";
import {
  consequencesOf,
  inheritedConstraintsOf,
  type OntologyConstraint,
  propertyConstraintsIn,
} from "../constraints/model.js";
import { type FieldFacts, factsOf, signatureOf } from "../constraints/narrowing.js";
import { lineageOf } from "../ontology/hierarchy.js";
import type { OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import { breakagesOf } from "./change.js";
import { lastingParents } from "./classes.js";
import { Implication } from "./implication.js";
import type { Versions } from "./versions.js";

/** A constraint's demands one by one, so that a change can name those that are new. */
function atomsOf({ path, minCount, maxCount, counting, ...tests }: OntologyConstraint): OntologyConstraint[] {
  const on = { ...(path && { path }) };
  const counted = { ...on, ...(counting && { counting }) };
  // What `and` and `node` add to the value itself is among its consequences, and so has atoms of its own.
  const kept = Object.entries(tests).filter(([key]) => path || (key !== "and" && key !== "node"));
  return [
    ...(minCount ? [{ ...counted, minCount }] : []),
    ...(maxCount !== undefined ? [{ ...counted, maxCount }] : []),
    ...kept.map(([key, value]) => ({ ...on, [key]: value })),
  ];
}

function inWords(atoms: readonly OntologyConstraint[]): string {
  return [...new Set(atoms.map((atom) => (atom.path ? describeValues(atom) : describe(atom))))].join("; ");
}

/** Whether code that compiles against the old `Valid<T>` and `valid(T).create` may not against the new. */
function differ(before: FieldFacts, after: FieldFacts): boolean {
  const [was, is] = [before, after].map(
    ({ presence, isSingle, narrowed }) => `${presence} ${isSingle} ${narrowed && signatureOf(narrowed)}`,
  );
  return was !== is;
}

/** One term's constraints in one version: all that hold, and those among them that no ancestor's report covers. */
interface Side {
  readonly all: readonly OntologyConstraint[];
  readonly own: readonly OntologyConstraint[];
}

function sideOf(term: Term, parents: readonly OntologyClass[]): Side {
  if (term.kind === "property") return { all: term.constraints ?? [], own: term.constraints ?? [] };
  const covered = new Set(parents.flatMap((parent) => [...lineageOf(parent)]));
  const own = [...lineageOf(term)].filter((type) => !covered.has(type)).flatMap(({ constraints = [] }) => constraints);
  // The first release kept a maximum of 0 only as a field that the class drops.
  const dropped = [...lineageOf(term)].flatMap(({ without }) => without.map((path) => ({ path, maxCount: 0 })));
  return { all: [...inheritedConstraintsOf(term), ...dropped], own };
}

function unimplied(implication: Implication, given: Side, wanted: Side): OntologyConstraint[] {
  return consequencesOf(wanted.own)
    .flatMap(atomsOf)
    .filter((atom) => !implication.holds(given.all, atom));
}

export function compareConstraints(versions: Versions, old: Term, term: Term): void {
  const { show, keyOf } = versions;
  const parents = old.kind === "class" && term.kind === "class" ? lastingParents(versions, old, term) : [];
  const before = sideOf(
    old,
    parents.map(([parent]) => parent),
  );
  const after = sideOf(
    term,
    parents.map(([, parent]) => parent),
  );
  const tighter = unimplied(new Implication(keyOf, (each) => versions.predecessorOf(each)), before, after);
  const looser = unimplied(new Implication(keyOf, (each) => versions.successorOf(each)), after, before).filter(
    ({ path }) => !path || versions.successorOf(path),
  );

  function changesValidType(path: OntologyProperty | undefined): boolean {
    const property = path && versions.successorOf(path);
    if (!property || term.kind === "property") return false;
    const was = factsOf(versions.predecessorOf(property) ?? property, propertyConstraintsIn(before.all));
    return differ(was, factsOf(property, propertyConstraintsIn(after.all)));
  }

  for (const [atoms, isTighter] of [
    [tighter, true],
    [looser, false],
  ] as const) {
    for (const path of new Set(atoms.map((atom) => atom.path))) {
      const subject =
        path && keyOf(path) !== keyOf(term)
          ? `${show(versions.successorOf(path) ?? path)} on ${show(term)}`
          : show(term);
      const words = inWords(atoms.filter((atom) => atom.path === path));
      const breaks = breakagesOf(isTighter, changesValidType(path));
      if (isTighter) {
        const suggestion =
          term.kind === "class" || term.domain.length > 0
            ? "Put the constraint on a new subclass, and write new documents with that."
            : undefined;
        versions.add("tighter-constraint", old, breaks, `${subject} now needs: ${words}.`, suggestion);
      } else {
        const note = breaks.length > 0 ? ` That changes Valid<${term.name}>.` : "";
        versions.add("looser-constraint", old, breaks, `${subject} no longer needs: ${words}.${note}`);
      }
    }
  }
}
