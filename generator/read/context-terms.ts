import { isObject, put, toArray } from "../../runtime/model/value.js";
import type { Place } from "../diagnostic.js";
import type { JsonLines } from "./lines.js";
import type { ActiveContext, Mapping, Processor } from "./processor.js";

/** A name that a JSON-LD context gives to a class or a property. */
export interface ContextTerm extends Place {
  readonly name: string;
  readonly iri: string;
  readonly coercion: string | undefined;
  readonly containers: readonly string[];
  readonly reverse: boolean;
  /** The IRI of the term whose scoped context has this one. */
  readonly scope: string | undefined;
  /** Its context came with no statements, so what it leaves open is guessed. */
  readonly inBareContext?: boolean;
  /** Another IRI has its name, in another scope. */
  readonly nameIsTaken?: boolean;
}

export interface ContextTerms {
  readonly prefixes: Readonly<Record<string, string>>;
  readonly terms: readonly ContextTerm[];
}

/** The names that a context defines in place, not through a context that it includes. */
function ownNames(context: unknown): Set<string> {
  const names = toArray(context).flatMap((part) => (isObject(part) ? Object.keys(part) : []));
  return new Set(names.filter((name) => !name.startsWith("@")));
}

function prefixesUsedIn(context: unknown): Set<string> {
  return new Set(Array.from(JSON.stringify(context).matchAll(/"([^":]+):(?!\/\/)/g), ([, prefix = ""]) => prefix));
}

/** A context's own terms and all its prefixes. */
export async function termsOfContext(
  context: unknown,
  { file, processor, lines }: { file: string; processor: Processor; lines: JsonLines },
): Promise<ContextTerms> {
  const prefixes: Record<string, string> = {};
  const terms: ContextTerm[] = [];
  const used = prefixesUsedIn(context);

  /** A name that says how its values are read is a property, even if its IRI ends as a namespace does. */
  function isOnlyPrefix(name: string, mapping: Mapping): boolean {
    return Object.hasOwn(prefixes, name) && mapping["@type"] === undefined && mapping["@container"] === undefined;
  }

  async function collect(local: unknown, outer?: ActiveContext, scope?: string): Promise<void> {
    const active = await processor.context(local, outer);
    for (const [name, mapping] of active.mappings) {
      const iri = mapping?.["@id"];
      if (iri && (/[#/:]$/.test(iri) || used.has(name))) put(prefixes, name, iri);
    }
    for (const name of ownNames(local)) {
      const mapping = active.mappings.get(name);
      const iri = mapping?.["@id"];
      if (!mapping || !iri || iri.startsWith("@") || isOnlyPrefix(name, mapping)) continue;
      const { "@type": coercion, "@container": containers = [], reverse = false } = mapping;
      terms.push({ name, iri, coercion, containers, reverse, scope, file, line: lines.keys.get(name) });
      if (ownNames(mapping["@context"]).size > 0) await collect(mapping["@context"], active, iri);
    }
  }

  await collect(context);
  return { prefixes, terms };
}
