import type { Ontology, Term } from "../ontology/model.js";
import type { Tables } from "./tables.js";

/** Where generated code finds what it imports, as seen from one vocabulary's folder. */
export interface Layout {
  /** The module with `defineType` and the helper types. */
  readonly runtime: string;
  /** For the bundled vocabularies: the tables that hold their definitions. An extension holds its own. */
  readonly tables?: Tables;
  /** The module that exports a term of another vocabulary. */
  moduleOf(ontology: Ontology, kind: Term["kind"]): string;
}

export const TERM_MODULES: Readonly<Record<Term["kind"], string>> = { class: "types.js", property: "properties.js" };

const CODEGEN = "fedloom/codegen/v1";

/** An extension imports one versioned entry point, and the extensions in `folders`, which are relative to its own. */
export function extensionLayout(folders: ReadonlyMap<Ontology, string>): Layout {
  return {
    runtime: CODEGEN,
    moduleOf: (ontology) => (folders.has(ontology) ? `${folders.get(ontology)}/index.js` : CODEGEN),
  };
}

export function bundledLayout(tables: Tables): Layout {
  return {
    runtime: "../../runtime/model/bundled.js",
    tables,
    moduleOf: ({ name }, kind) => `../${name}/${TERM_MODULES[kind]}`,
  };
}
