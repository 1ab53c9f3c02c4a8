import { bundledContext } from "../contexts/bundled.js";
import { Context } from "../contexts/context.js";
import { AS_CONTEXT, declarationsOf, namesValues, prefixOf, sameMeaning, type Term } from "../term.js";
import { isObject, type Members, toArray } from "../value.js";

/** A context that peers look for by its URL, and have a copy of. */
export interface Published {
  readonly url: string;
  readonly bit: number;
  readonly context: Context;
  /** Its terms, those of its types' own contexts too. */
  readonly layers: readonly Context[];
}

/** What declaring one term takes. */
export interface Usage {
  readonly term: Term;
  readonly name: string;
  /** Whether Activity Streams defines the name so, and whether it defines it otherwise. */
  readonly isStandard: boolean;
  readonly redefines: boolean;
  /** Whether it is a typed field whose scalars are written as they are. */
  readonly isPlain: boolean;
  readonly prefix: Usage | undefined;
  /** Empty if Activity Streams says it all. */
  readonly declarations: ReturnType<typeof declarationsOf>;
  /** The bits of the published contexts that define it so, and of those that define it otherwise. */
  readonly suppliedBy: number;
  readonly contradicts: number;
}

const SECURITY = "https://w3id.org/security";
const PATHS: readonly string[] = ["/v1", "/data-integrity/v1", "/multikey/v1"];

const usages: WeakMap<Term, Usage> = /*@__PURE__*/ new WeakMap();
let activityStreams: Context | undefined;
let published: readonly Published[] | undefined;

function layersOf(source: Members, parent: Context | undefined): Context[] {
  const layer = new Context(parent, source);
  const scoped = Object.values(source).flatMap((term) => (isObject(term) ? toArray(term["@context"]) : []));
  return [layer, ...scoped.filter(isObject).flatMap((inner) => layersOf(inner, layer))];
}

export function publishedContexts(): readonly Published[] {
  published ??= PATHS.map((path, index) => {
    const url = SECURITY + path;
    const layers = layersOf(bundledContext(url) as Members, undefined);
    return { url, bit: 1 << index, context: layers[0] as Context, layers };
  });
  return published;
}

/** An ontology cannot say that each `proof` is a graph of its own, which Data Integrity requires. */
function asPublished(term: Term): Term {
  return term.iri === `${SECURITY}#proof` && term.field && term.name === "proof" && term.container === undefined
    ? { ...term, container: "@graph" }
    : term;
}

function workOut(term: Term): Usage {
  activityStreams ??= new Context(undefined, bundledContext(AS_CONTEXT) as Members);
  const { name } = term;
  const isImplicit = sameMeaning(term, activityStreams.term(name) ?? activityStreams.undeclared(name));
  const isDefined = activityStreams.definition(name) !== undefined;
  let [suppliedBy, contradicts] = [0, 0];
  for (const { bit, context, layers } of publishedContexts()) {
    if (layers.some((layer) => !sameMeaning(term, layer.definition(name)?.term ?? term))) contradicts |= bit;
    else if (!isImplicit && context.definition(name) && term.iri?.startsWith(`${SECURITY}#`)) suppliedBy |= bit;
  }
  const prefix = prefixOf(term);
  const declarations = isImplicit ? [] : declarationsOf(term).filter(([declared]) => declared === name);
  for (const [, definition] of declarations) Object.freeze(definition);
  return {
    term,
    name,
    isStandard: isImplicit && isDefined,
    redefines: !isImplicit && isDefined,
    isPlain: term.field !== undefined && !namesValues(term) && !term.sent && name !== "__proto__",
    prefix: prefix && { ...workOut(prefix), ...(!isImplicit && { declarations: declarationsOf(term).slice(0, 1) }) },
    declarations,
    suppliedBy,
    contradicts,
  };
}

export function usageOf(term: Term): Usage {
  let usage = usages.get(term);
  if (usage === undefined) {
    usage = workOut(asPublished(term));
    usages.set(term, usage);
  }
  return usage;
}
