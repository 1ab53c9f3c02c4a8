import { AS_CONTEXT, sameMeaning } from "../term.js";
import { type Members, put } from "../value.js";
import type { Marks, Notes } from "./notes.js";
import { publishedContexts, type Usage } from "./usage.js";

/** Gathers the names of a usual document, for which one `@context` at the root serves: Activity Streams, and more. */
export class RootNotes implements Notes {
  /** False once a node needs contexts of its own, or two nodes disagree on a name or on their language. */
  suffices = true;
  readonly #language: string | undefined;
  readonly #usages: Usage[] = [];

  constructor(root: Marks) {
    this.#language = root.$language;
  }

  child(marks: Marks): Notes {
    if (marks.$scope !== undefined || marks.$language !== this.#language) this.suffices = false;
    return this;
  }

  use(usage: Usage): void {
    this.#usages.push(usage);
    if (usage.prefix) this.use(usage.prefix);
  }

  /** The root's `@context`. A published context may protect its terms, so it is named only if it contradicts none. */
  context(): unknown {
    // A name of Activity Streams needs no second look, unless another use redefines one.
    const mayClash = this.#usages.some(({ redefines }) => redefines);
    let meanings: Map<string, Usage> | undefined;
    let [supplying, contradicted] = [0, 0];
    for (const usage of this.#usages) {
      contradicted |= usage.contradicts;
      if (usage.isStandard && !mayClash) continue;
      supplying |= usage.suppliedBy;
      meanings ??= new Map();
      const first = meanings.get(usage.name);
      if (first === undefined) meanings.set(usage.name, usage);
      else if (!sameMeaning(first.term, usage.term)) this.suffices = false;
    }
    const named = supplying & ~contradicted;
    let inline: Members | undefined = this.#language === undefined ? undefined : { "@language": this.#language };
    for (const { declarations, suppliedBy } of meanings?.values() ?? []) {
      if (declarations.length === 0 || suppliedBy & named) continue;
      inline ??= {};
      for (const [name, definition] of declarations) put(inline, name, definition);
    }
    if (inline === undefined && named === 0) return AS_CONTEXT;
    const context: unknown[] = [AS_CONTEXT];
    for (const { bit, url } of publishedContexts()) if (named & bit) context.push(url);
    if (inline) context.push(inline);
    return context;
  }
}
