import { toArray } from "../../runtime/model/value.js";
import { restoreConstraints, type StoredConstraints, storeConstraints } from "../constraints/snapshot.js";
import type { OutputFile } from "../write/output.js";
import { isIdentifier } from "./identifiers.js";
import { type Known, termsOf } from "./known.js";
import type { Ontology, OntologyClass, OntologyProperty, Range, Term } from "./model.js";

/** The file in a generated folder that lets another extension build on it, whatever it was generated from. */
export const SNAPSHOT = "terms.json";
export const SNAPSHOT_VERSION = 1;

type Stored<T, References extends keyof T> = Omit<T, References | "ontology" | "place" | "constraints"> &
  Record<References, string[]>;
type StoredClass = Stored<
  Omit<OntologyClass, "principal" | "fallback">,
  "parents" | "properties" | "without" | "disjointWith"
> & {
  principal?: string | undefined;
  fallback?: string | null | undefined;
};
type StoredProperty = Omit<Stored<OntologyProperty, "domain">, "range"> & {
  range: Omit<Range, "classes"> & { classes: string[] | undefined };
};

/** An ontology as JSON, with IRIs for references. */
export interface Snapshot extends Pick<Ontology, "name" | "iri" | "namespace" | "prefix" | "title" | "contextUrls"> {
  readonly version: number;
  /** The folders of the extensions that it builds on, relative to its own. */
  readonly imports: readonly string[];
  readonly common: readonly string[];
  readonly constraints?: StoredConstraints;
  readonly terms: readonly (StoredClass | StoredProperty)[];
}

function iris(terms: readonly Term[]): string[] {
  return terms.map(({ iri }) => iri);
}

function stored({
  ontology: _ontology,
  place: _place,
  constraints: _constraints,
  ...term
}: Term): StoredClass | StoredProperty {
  if (term.kind === "property") {
    const { domain, range } = term;
    return { ...term, domain: iris(domain), range: { ...range, classes: range.classes && iris(range.classes) } };
  }
  const { parents, properties, without, disjointWith, principal, fallback } = term;
  return {
    ...term,
    principal: principal?.iri,
    fallback: fallback === null ? null : fallback?.iri,
    parents: iris(parents),
    properties: iris(properties),
    without: iris(without),
    disjointWith: iris(disjointWith),
  };
}

export function snapshotOf(ontology: Ontology, folders: ReadonlyMap<Ontology, string>): OutputFile {
  const { name, iri, namespace, prefix, title } = ontology;
  const imports = ontology.imports.flatMap((base) => folders.get(base) ?? []);
  const head = {
    version: SNAPSHOT_VERSION,
    name,
    iri,
    namespace,
    prefix,
    title,
    contextUrls:
      ontology.contexts && Object.keys(ontology.contexts).length > 0 ? Object.keys(ontology.contexts) : undefined,
    imports,
    common: iris(ontology.common),
    constraints: storeConstraints(termsOf(ontology)),
  };
  // One term a line keeps both the file and its diffs short.
  const terms = termsOf(ontology).map((term) => `    ${JSON.stringify(stored(term))}`);
  const text = JSON.stringify({ ...head, terms: [] }, null, 2).replace(
    /\[\]\n\}$/,
    () => `[\n${terms.join(",\n")}\n  ]\n}\n`,
  );
  return { path: SNAPSHOT, text };
}

/** Links a snapshot again. It throws if the snapshot is malformed, or refers to a term that is gone. */
export function restore({ version: _version, terms, common, constraints, ...head }: Snapshot, known: Known): Ontology {
  const lists = { classes: [], properties: [], common: [], restated: [] };
  const ontology: Ontology = { ...head, ...lists, description: undefined, imports: known.extensions };
  const own = new Map(terms.map(({ iri }) => [iri, {} as Term]));
  function resolve<T extends Term>(references: readonly string[], referrer?: string): T[] {
    return references.map((iri) => {
      const term = (iri === referrer ? undefined : own.get(iri)) ?? known.get(iri);
      if (term === undefined) throw new Error(`it refers to <${iri}>, which is not defined`);
      return term as T;
    });
  }
  for (const term of terms) {
    const names = [term.name, term.kind === "class" ? term.inputName : term.exportName];
    if (!names.every(isIdentifier)) throw new Error(`the name of <${term.iri}> is not an identifier`);
    const base = { ontology, place: undefined };
    const target = own.get(term.iri) as Term;
    if (term.kind === "class") {
      const references = {
        parents: resolve<OntologyClass>(term.parents, term.iri),
        principal: resolve<OntologyClass>(toArray(term.principal))[0],
        fallback: term.fallback === null ? null : resolve<OntologyClass>(toArray(term.fallback))[0],
        disjointWith: resolve<OntologyClass>(term.disjointWith),
        properties: resolve<OntologyProperty>(term.properties),
        without: resolve<OntologyProperty>(term.without),
      };
      ontology.classes.push(Object.assign(target, { ...term, ...base, ...references }));
    } else {
      const range = { ...term.range, classes: term.range.classes && resolve<OntologyClass>(term.range.classes) };
      const domain = resolve<OntologyClass>(term.domain);
      ontology.properties.push(Object.assign(target, { ...term, ...base, domain, range }));
    }
  }
  ontology.common = resolve(common);
  if (constraints) restoreConstraints(constraints, (iri) => resolve([iri])[0] as Term);
  return ontology;
}
