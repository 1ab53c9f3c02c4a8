import { type Addition, Codec, decodePayload, limitsOf, type ParseOptions, type Payload } from "./codec.js";
import type { BundledConstraints } from "./constraints/required.js";
import type { Vocabulary } from "./definitions.js";
import { FedloomError } from "./errors.js";
import { type AnyType, type Type, withCreate } from "./type.js";
import type { Problem } from "./validate/problem.js";
import { validateDocument } from "./validate/validate.js";
import { isObject, type Json, type JsonObject, type Members, type Resource } from "./value.js";

/** Imports a vocabulary, as `() => import("./garden/index.js")` does. */
export type VocabularyLoader = () => Promise<Vocabulary | { readonly vocabulary: Vocabulary }>;

/** A type found at run time. The compiler does not know its properties, so `create` takes any. */
export type RegisteredType = Type<Resource, { readonly [property: string]: unknown }>;

interface Lazy {
  readonly namespace: string;
  readonly loader: VocabularyLoader;
  loading?: Promise<void> | undefined;
}

const codecs: WeakMap<Registry, Codec> = /*@__PURE__*/ new WeakMap();

/** @internal The codec behind a registry, for the other parts of fedloom that read with options of their own. */
export function codecOf(registry: Registry): Codec {
  return codecs.get(registry) as Codec;
}

/** @internal A registry that can read a type's values: the given one, or else a copy with what it lacks. */
export function registryFor(type: AnyType, registry: Registry): Registry {
  const lacking = (type.needs?.() ?? [type]).filter(({ iri }) => !registry.has(iri));
  return lacking.length === 0 ? registry : registry.with(...lacking);
}

/** Known types by IRI, with the functions that read and write them. Those are bound, and may be passed around. */
export class Registry {
  readonly #codec: Codec;
  readonly #constraints: BundledConstraints;
  readonly #parent: Registry | undefined;
  readonly #lazy: Set<Lazy> = new Set();

  /** @internal Users start from the exported `registry`, and call `with`. */
  constructor(codec: Codec, constraints: BundledConstraints, parent?: Registry) {
    this.#codec = codec;
    this.#constraints = constraints;
    this.#parent = parent;
    codecs.set(this, codec);
  }

  /** Reads a document, without touching the network. Bad input throws a `FedloomError`. */
  readonly parse = (payload: Payload, options?: ParseOptions): Resource => this.#codec.parse(payload, options);

  /** Like `parse`, but first imports the lazily registered vocabularies that the document uses. */
  readonly parseAsync = async (payload: Payload, options?: ParseOptions): Promise<Resource> => {
    if (this.#pending().length === 0) return this.parse(payload, options);
    const limits = limitsOf(options);
    const json = decodePayload(payload, limits);
    const iris = new Set<string>();
    const observe = (_json: Members, value: Members): void => {
      const { $terms = {}, $contexts = [] } = value as Partial<Resource>;
      for (const { iri } of Object.values($terms)) iris.add(iri ?? "");
      for (const url of $contexts) iris.add(url);
    };
    const value = this.#codec.read(json, { limits, observe });
    return (await this.#loadFor([...iris])) ? this.#codec.read(json, { limits }) : value;
  };

  /** Writes a value as JSON, with the `@context` that it needs. */
  readonly serialize = <T extends Resource>(value: T): JsonObject => this.#codec.serialize(value);

  /** The strict view of a document: each problem, with its code and JSON path. It never throws for bad input. */
  readonly validate = (payload: Payload, options?: ParseOptions): Problem[] =>
    validateDocument(this.#codec, payload, limitsOf(options), this.#constraints);

  /** The type that an IRI is read as. */
  get(iri: string): RegisteredType | undefined {
    const known = this.#codec.dictionary.types.get(iri);
    return known && withCreate(known.type);
  }

  /** Whether an IRI names a known type. */
  has(iri: string): boolean {
    return this.get(iri) !== undefined;
  }

  /** Every known type. */
  all(): RegisteredType[] {
    const types = new Set([...this.#codec.dictionary.types.values()].map(({ type }) => type));
    return [...types].map((type) => withCreate(type));
  }

  /** Like `get`, but first imports a lazily registered vocabulary that the IRI belongs to. */
  async load(iri: string): Promise<RegisteredType | undefined> {
    await this.#loadFor([iri]);
    return this.get(iri);
  }

  /** A registry that knows these vocabularies or types too. This one is left as it is. */
  with(...additions: readonly (Vocabulary | AnyType)[]): Registry {
    return new Registry(new Codec(this.#codec, additions.map(additionOf)), this.#constraints, this);
  }

  /** A registry that knows more context documents, by URL. This one is left as it is. */
  withContexts(documents: { readonly [url: string]: Json }): Registry {
    const copies = Object.entries(structuredClone(documents)).map(([url, json]) => [
      url,
      isObject(json) && "@context" in json ? json["@context"] : json,
    ]);
    const addContexts: Addition = (dictionary) => dictionary.addDocuments(Object.fromEntries(copies));
    return new Registry(new Codec(this.#codec, [addContexts]), this.#constraints, this);
  }

  /** Adds a vocabulary or a type to this registry, and to those made from it. */
  register(addition: Vocabulary | AnyType): this;
  /**
   * With a type: reads an IRI as a subtype of the type that it names; an unrelated one is refused with
   * `unrelated-type`. With a function: imports a vocabulary once `parseAsync`, `load` or a `JSONResolver` meets an IRI
   * in this namespace.
   */
  register(iriOrNamespace: string, subtypeOrLoader: AnyType | VocabularyLoader): this;
  register(subject: Vocabulary | AnyType | string, detail?: AnyType | VocabularyLoader): this {
    if (typeof subject !== "string") this.#add(subject);
    else if (typeof detail === "function") this.#lazy.add({ namespace: subject, loader: detail });
    else this.#replace(subject, detail as AnyType);
    return this;
  }

  #add(addition: Vocabulary | AnyType): void {
    if ("types" in addition || !this.has(addition.iri)) this.#codec.add(additionOf(addition));
    else this.#replace(addition.iri, addition.plain ?? addition);
  }

  #replace(iri: string, subtype: AnyType): void {
    const known = this.#codec.dictionary.types.get(iri);
    if (known === undefined ? subtype.iri !== iri : !subtype.isOrExtends({ iri: known.term.iri } as AnyType)) {
      throw new FedloomError(
        "unrelated-type",
        `${subtype.name} cannot stand for ${iri}: it does not extend that type.`,
      );
    }
    this.#codec.add((dictionary) => {
      dictionary.addType(subtype);
      if (known) dictionary.types.set(iri, { type: subtype, term: known.term });
    });
  }

  #pending(): (readonly [Registry, Lazy])[] {
    const own = [...this.#lazy].map((lazy) => [this, lazy] as const);
    return this.#parent ? [...this.#parent.#pending(), ...own] : own;
  }

  /** Whether any vocabulary was needed. One that fails to load is tried again next time. */
  async #loadFor(iris: readonly string[]): Promise<boolean> {
    const isUsed = ({ namespace }: Lazy): boolean =>
      iris.some((iri) => iri.startsWith(namespace) || iri === namespace.replace(/[#/]$/, ""));
    const needed = this.#pending().filter(([, lazy]) => isUsed(lazy));
    for (const [owner, lazy] of needed) {
      lazy.loading ??= lazy
        .loader()
        .then((loaded) => {
          owner.register("vocabulary" in loaded ? loaded.vocabulary : loaded);
          owner.#lazy.delete(lazy);
        })
        .finally(() => {
          lazy.loading = undefined;
        });
      await lazy.loading;
    }
    return needed.length > 0;
  }
}

function additionOf(addition: Vocabulary | AnyType): Addition {
  if ("types" in addition) return (dictionary) => dictionary.addVocabulary(addition);
  return (dictionary) => {
    dictionary.addType(addition.plain ?? addition);
    for (const type of addition.needs?.() ?? []) if (!dictionary.types.has(type.iri)) dictionary.addType(type);
  };
}
