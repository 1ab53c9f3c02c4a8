import { AS_CONTEXT, sameMeaning } from "../term.js";
import { type Members, put, type Resource } from "../value.js";
import type { Notes } from "./notes.js";
import { publishedContexts, type Usage } from "./usage.js";

/** Gathers the names of a usual document, for which one `@context` at the root serves: Activity Streams, and more. */
export class RootNotes implements Notes {
  /** False once a node needs contexts of its own, or two nodes disagree on a name or on their language. */
  suffices = true;
  readonly #language: string | undefined;
  #meanings: Map<string, Usage> | undefined;
  /** The bits of the published contexts that supply a name in use, and of those that define one otherwise. */
  #supplying = 0;
  #contradicted = 0;

  constructor(root: Resource) {
    this.#language = root.$language;
  }

  child({ $scope, $language }: Resource): Notes {
    if ($scope !== undefined || $language !== this.#language) this.suffices = false;
    return this;
  }

  use(usage: Usage): void {
    this.#contradicted |= usage.contradicts;
    if (usage.isStandard) return;
    this.#supplying |= usage.suppliedBy;
    this.#meanings ??= new Map();
    const first = this.#meanings.get(usage.name) ?? usage;
    if (first === usage) this.#meanings.set(usage.name, usage);
    if (usage.redefines || !sameMeaning(first.term, usage.term)) this.suffices = false;
    if (usage.prefix) this.use(usage.prefix);
  }

  /** The root's `@context`. A published context may protect its terms, so it is named only if it contradicts none. */
  context(): unknown {
    const named = this.#supplying & ~this.#contradicted;
    let inline: Members | undefined = this.#language === undefined ? undefined : { "@language": this.#language };
    for (const { declarations, suppliedBy } of this.#meanings?.values() ?? []) {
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
