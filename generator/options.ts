import type { LinkOptions } from "./ontology/link.js";
import type { ContextClient } from "./read/download.js";
import type { DefinitionInput } from "./read/inputs.js";

/** A stage that a run is about to begin. */
export interface Progress {
  readonly stage: "reading" | "linking" | "emitting" | "publishing" | "writing";
  /** The statements to link, the terms to emit or publish, or the files to write. */
  readonly count?: number;
}

/** The options of `fedloom generate`. */
export interface GenerateOptions extends LinkOptions {
  /** The folder for the module. */
  readonly out: string;
  /** A folder for the files to host at the vocabulary's namespace. */
  readonly docs?: string | undefined;
  /** Writes nothing, and fails if anything would change. */
  readonly check?: boolean | undefined;
  /** The `out` folders of the extensions that this one builds on. */
  readonly with?: readonly string[] | undefined;
  /**
   * More definitions: JSON-LD contexts, each by the URL that serves it. The module reads a document that names one under
   * it exactly, and names it when it writes.
   */
  readonly contexts?: Readonly<Record<string, DefinitionInput>> | undefined;
  /** The IRI that relative IRIs are resolved against, in a file that states none. */
  readonly base?: string | undefined;
  /** Downloads the JSON-LD contexts that are neither bundled nor given. Without it nothing is ever downloaded. */
  readonly fetchContexts?: ContextClient | undefined;
  /** The most bytes that the definitions may have together: 32 MiB by default. More is refused with `too-large`. */
  readonly maxBytes?: number | undefined;
  /** Called before each stage. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}
