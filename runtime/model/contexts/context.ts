import { FedloomError } from "../errors.js";
import { AS, endsInDelimiter, type Term } from "../term.js";
import { isObject, type Members, own, toArray } from "../value.js";

/** A term as a context defines it. */
export interface Definition {
  readonly term: Term;
  readonly isPrefix: boolean;
  /** Only a property's own context may define the name again. */
  readonly isProtected: boolean;
  /** The context that applies to the term's values, or to nodes of its type. */
  readonly scoped?: unknown;
}

/** Real terms lean on a prefix or two. A longer chain is a cycle, or meant to exhaust the stack. */
const LONGEST_CHAIN = 16;

const LONGEST_IRI = 2048;
const MOST_ALIASES = 32;

const aliasesBySource: WeakMap<Members, string[]> = /*@__PURE__*/ new WeakMap();

/** A context's IRI is repeated wherever it is used, so a long one would blow a small document up. */
export function checkLength<Iri extends string | null | undefined>(iri: Iri): Iri {
  if ((iri?.length ?? 0) <= LONGEST_IRI) return iri;
  throw new FedloomError("context-too-large", `A @context has an IRI of more than ${LONGEST_IRI} characters.`);
}

/** The names that a context object may make keywords of. */
function aliasesIn(source: Members): string[] {
  let aliases = aliasesBySource.get(source);
  if (aliases === undefined) {
    const targetOf = (name: string): string => {
      const value = own(source, name);
      const target = isObject(value) ? value["@id"] : value;
      return typeof target === "string" ? target : "";
    };
    const isAlias = (name: string): boolean => /^(?:@|id$|type$)/.test(targetOf(name));
    aliases = Object.keys(source).filter((name) => name[0] !== "@" && (isAlias(name) || isAlias(targetOf(name))));
    aliasesBySource.set(source, aliases);
  }
  return aliases;
}

/** A colon makes a name an IRI, unless nothing stands before it. */
function hasScheme(name: string): boolean {
  return name.indexOf(":") > 0;
}

export function isKeyword(name: string): boolean {
  return name[0] === "@" && /^@[a-zA-Z]+$/.test(name);
}

/** A relative IRI in full. `URL` rewrites what is unusual in it or in the base, so such a one is left as it is. */
function resolve(reference: string, base: string | undefined): string {
  if (base === undefined || !/^(?!\/\/)[\w./#?=&~-]*$/.test(reference) || !URL.canParse(reference, base))
    return reference;
  return new URL(base).href === base ? new URL(reference, base).href : reference;
}

function setting(source: Members, keyword: string, inherited: string | undefined): string | undefined {
  const value = source[keyword];
  return typeof value === "string" ? checkLength(value) : value === null ? undefined : inherited;
}

/**
 * An active JSON-LD context: one context object laid over those before it. A term is compiled when it is first asked
 * for, so a large context costs only what documents use of it.
 */
export class Context {
  readonly layers: number;
  readonly base: string | undefined;
  readonly vocab: string | undefined;
  readonly language: string | undefined;
  readonly direction: string | undefined;
  /** The URLs that could not be loaded on the way here. */
  unloaded: readonly string[] | undefined;
  /** Whether an undeclared name is taken for the known term. Only an explicit `null` context says otherwise. */
  lenient: boolean;
  /** Whether the Activity Streams context was named on the way here, and whether one that the application supplied was. */
  hasActivityStreams: boolean | undefined;
  hasSupplied: boolean | undefined;

  readonly #parent: Context | undefined;
  readonly #source: Members;
  readonly #definitions: Map<string, Definition | undefined> = new Map();
  #aliases: readonly string[] | undefined;
  #protects: boolean | undefined;
  /** The last answer of `overridesProtected`, which every node under one context asks for. */
  #overrides: readonly [below: Context, answer: boolean] | undefined;

  constructor(parent?: Context, source: Members = {}) {
    this.#parent = parent;
    this.#source = source;
    this.layers = (parent?.layers ?? 0) + 1;
    this.unloaded = parent?.unloaded;
    this.hasActivityStreams = parent?.hasActivityStreams;
    this.hasSupplied = parent?.hasSupplied;
    this.language = setting(source, "@language", parent?.language);
    this.direction = setting(source, "@direction", parent?.direction);
    const base = setting(source, "@base", parent?.base);
    this.base = "@base" in source ? checkLength(base && resolve(base, parent?.base)) : base;
    const vocab = setting(source, "@vocab", parent?.vocab);
    const isNew = parent !== undefined && vocab !== undefined && "@vocab" in source;
    this.vocab = isNew
      ? checkLength(resolve(parent.#expandTerm(vocab, 0, "@vocab", vocab) ?? vocab, this.base))
      : vocab;
    this.lenient = (parent?.lenient ?? true) || vocab === "_:";
  }

  /** Whether any term in force may be protected. */
  get protects(): boolean {
    const isProtected = (json: unknown): boolean => isObject(json) && json["@protected"] === true;
    this.#protects ??= this.#parent?.protects || [this.#source, ...Object.values(this.#source)].some(isProtected);
    return this.#protects;
  }

  /** Whether the layers over an earlier context change a term that it protects, which JSON-LD refuses. */
  overridesProtected(below: Context): boolean {
    if (this === below || !below.protects) return false;
    const changes = (name: string): boolean => {
      const [before, after] = [below.definition(name), this.definition(name)];
      const meaning = (definition?: Definition): string => JSON.stringify([definition?.term, definition?.scoped]);
      return before?.isProtected === true && meaning(before) !== meaning(after);
    };
    if (this.#overrides?.[0] !== below) {
      // A layer with no parent comes of `null`, which removes every term.
      this.#overrides = [
        below,
        (this.#parent?.overridesProtected(below) ?? true) || Object.keys(this.#source).some(changes),
      ];
    }
    return this.#overrides[1];
  }

  /** The explicit definition of a name. */
  definition(name: string, chain = 0): Definition | undefined {
    if (!Object.hasOwn(this.#source, name) || isKeyword(name)) return this.#parent?.definition(name, chain);
    if (chain > LONGEST_CHAIN) throw new FedloomError("invalid-context", `The @context defines "${name}" by itself.`);
    if (!this.#definitions.has(name)) this.#definitions.set(name, this.#define(name, chain + 1));
    return this.#definitions.get(name);
  }

  /** What a key or a type's name means, or nothing where the context is silent. */
  term(name: string): Term | undefined {
    if (isKeyword(name)) return { name, iri: name };
    const defined = this.definition(name);
    if (defined) return defined.term;
    const iri = this.expandPrefix(name);
    if (iri !== name) return { name, iri };
    // Activity Streams gives undeclared names a blank vocabulary, which some servers replace with its own namespace.
    const { vocab = "_:" } = this;
    const isDeclared = vocab !== "_:" && vocab !== AS && vocab !== AS.slice(0, -1) && !hasScheme(name);
    return isDeclared ? { name, iri: vocab + name } : undefined;
  }

  /** The term of a name that the context is silent on, and that is no known term. */
  undeclared(name: string): Term {
    const { vocab = this.lenient ? "_:" : null } = this;
    return { name, iri: hasScheme(name) ? name : vocab && vocab + name };
  }

  expandPrefix(text: string, chain = 0, except?: string): string {
    const colon = text.indexOf(":");
    if (colon < 1 || text.startsWith("//", colon + 1)) return text;
    const name = text.slice(0, colon);
    const prefix = name === "_" || name === except ? undefined : this.definition(name, chain);
    return prefix?.isPrefix ? prefix.term.iri + text.slice(colon + 1) : text;
  }

  expandIri(text: string): string {
    return resolve(this.expandPrefix(text), this.base);
  }

  /** The keyword and its aliases. */
  namesOf(keyword: string): string[] {
    return [keyword, ...this.#possibleAliases().filter((name) => this.definition(name)?.term.iri === keyword)];
  }

  #possibleAliases(): readonly string[] {
    if (this.#aliases === undefined) {
      const inherited = this.#parent ? this.#parent.#possibleAliases() : [];
      const names = [...new Set([...inherited, ...aliasesIn(this.#source)])];
      if (names.length > MOST_ALIASES) {
        throw new FedloomError("context-too-large", `A @context has more than ${MOST_ALIASES} aliases of keywords.`);
      }
      this.#aliases = names;
    }
    return this.#aliases;
  }

  /** `relative` is what a plain word stands for where there is no vocabulary to put before it. */
  #expandTerm(text: string, chain: number, defining: string, relative?: string): string | null {
    if (isKeyword(text)) return text;
    const defined = text === defining ? undefined : this.definition(text, chain);
    if (defined) return defined.term.iri;
    if (relative !== undefined && this.vocab === undefined && !text.includes(":")) return relative;
    return checkLength(text.includes(":") ? this.expandPrefix(text, chain, defining) : this.undeclared(text).iri);
  }

  #define(name: string, chain: number): Definition | undefined {
    const value = own(this.#source, name);
    if (value !== null && typeof value !== "string" && !isObject(value)) return undefined;
    const details: Members = isObject(value) ? value : { "@id": value };
    const { "@reverse": reverse, "@id": id = reverse ?? name, "@index": index } = details;
    // A term's own context holds for its scalars too, and may define the term again.
    const inner = toArray(details["@context"]).filter(isObject);
    const again = inner.findLast((each) => Object.hasOwn(each, name));
    const type = again ? (again[name] as Members | null)?.["@type"] : details["@type"];
    const iri = typeof id === "string" ? this.#expandTerm(id, chain, name) : null;
    const coercion = typeof type === "string" && this.#expandTerm(type, chain, name);
    const container = toArray(details["@container"])
      .filter((keyword) => typeof keyword === "string" && keyword !== "@set")
      .sort()
      .join(" ");
    const term: Members = { name, iri };
    if (coercion && coercion !== "@none") term.coercion = coercion;
    if (container) term.container = container;
    for (const key of ["language", "direction"]) {
      const source = [...inner, details].findLast((each) => `@${key}` in each);
      if (source && !type) term[key] = setting(source, `@${key}`, undefined) ?? null;
    }
    if (typeof index === "string") term.index = this.#expandTerm(index, chain, name);
    if (reverse) term.reverse = true;
    const isPrefix = iri !== null && (isObject(value) ? value["@prefix"] === true : endsInDelimiter(iri));
    const isProtected = (details["@protected"] ?? this.#source["@protected"]) === true;
    return { term: term as object as Term, isPrefix, isProtected, scoped: details["@context"] };
  }
}
