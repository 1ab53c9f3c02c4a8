import jsonld from "jsonld";
import type { Members } from "../../runtime/model/value.js";
import type { Diagnostic } from "../diagnostic.js";
import { UNKNOWN_BASE } from "./base.js";
import { USUAL_PREFIXES } from "./iris.js";
import type { JsonLines } from "./lines.js";
import { Unreadable } from "./problem.js";
import type { RemoteContexts } from "./remote-contexts.js";

/** A term definition as jsonld.js holds it, with its IRIs expanded. */
export interface Mapping {
  readonly "@id": string | null;
  readonly "@type"?: string;
  readonly "@container"?: readonly string[];
  readonly "@context"?: unknown;
  readonly reverse?: boolean;
}

export interface ActiveContext {
  readonly mappings: ReadonlyMap<string, Mapping | null>;
}

/** The part of jsonld.js that is used here, which its published types leave out or get wrong. */
interface Library {
  expand(document: unknown, options: object): Promise<Members[]>;
  processContext(active: ActiveContext | null, local: unknown, options: object): Promise<ActiveContext>;
}

const IRI_AS_NAME = "A name with a colon or a slash may stand only for the IRI that it spells.";

const library: Library = jsonld as unknown as Library;

/** jsonld.js at work on one file: it reaches no network by itself, and its errors are diagnostics. */
export class Processor {
  readonly #file: string;
  readonly #lines: JsonLines;
  readonly #options: object;

  constructor(file: string, lines: JsonLines, contexts: RemoteContexts, report: (diagnostic: Diagnostic) => void) {
    const missing = new Set<string>();
    async function documentLoader(url: string): Promise<object> {
      const loaded = await contexts.load(url);
      if ("document" in loaded) return { documentUrl: url, document: structuredClone(loaded.document) };
      if (!missing.has(url)) report({ ...loaded, severity: "warning", code: "context-not-loaded", file });
      missing.add(url);
      return { documentUrl: url, document: { "@context": {} } };
    }
    this.#file = file;
    this.#lines = lines;
    this.#options = { base: UNKNOWN_BASE, expandContext: USUAL_PREFIXES, documentLoader };
  }

  expand(document: unknown): Promise<Members[]> {
    return this.#checked(library.expand(document, this.#options));
  }

  async context(local: unknown, outer?: ActiveContext): Promise<ActiveContext> {
    const active =
      outer ?? (await this.context(USUAL_PREFIXES, await library.processContext(null, null, this.#options)));
    // A scoped context may override protected terms, and protection says nothing about what a term means.
    const open = JSON.parse(JSON.stringify(local), (key, value) => (key === "@protected" ? undefined : value));
    return this.#checked(library.processContext(active, { "@context": open }, this.#options));
  }

  async #checked<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (error) {
      if (error instanceof RangeError) throw error;
      const { message, details } = error as Error & { details?: { term?: string } };
      const term = details?.term;
      const reason = message.replace(/^[^;]*syntax; /, "");
      throw new Unreadable({
        code: "invalid-json-ld",
        file: this.#file,
        line: term === undefined ? undefined : this.#lines.keys.get(term),
        message: `This is not valid JSON-LD${term === undefined ? "" : ` at "${term}"`}: ${reason}`,
        suggestion: reason.includes("in form of IRI") ? IRI_AS_NAME : undefined,
      });
    }
  }
}
