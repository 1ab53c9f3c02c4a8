import type { Vocabulary } from "./definitions.js";
import { Dictionary } from "./dictionary.js";
import { FedloomError } from "./errors.js";
import { exceeded, type Limits, withDefaults } from "./limits.js";
import { Reader, type ReaderOptions } from "./read/reader.js";
import { ScopeCache } from "./read/scope-cache.js";
import { decodeJson } from "./text.js";
import { isBrand } from "./type-info.js";
import { isObject, type JsonObject, type Members, type Resource, toArray } from "./value.js";
import { Writer } from "./write/writer.js";

/** A document as text, as UTF-8 or UTF-16 bytes, or as decoded JSON. */
export type Payload = unknown;

/** What `parse` and `validate` take beside the document. */
export interface ParseOptions {
  /** Limits in place of the defaults. */
  readonly limits?: Partial<Limits> | undefined;
}

/** One step in filling a dictionary. */
export type Addition = (dictionary: Dictionary) => void;

export function limitsOf(options: ParseOptions | undefined): Limits {
  return withDefaults(options?.limits);
}

function isTooLarge(input: string | Uint8Array, { bytes }: Limits): boolean {
  if (input.length > bytes) return true;
  // A character takes three bytes at most, so short text needs no measuring.
  return typeof input === "string" && input.length * 3 > bytes && new TextEncoder().encode(input).length > bytes;
}

export function decodePayload(payload: unknown, limits: Limits): unknown {
  let input = payload;
  if (ArrayBuffer.isView(input)) input = new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  else if (input instanceof ArrayBuffer) input = new Uint8Array(input);
  if (typeof input !== "string" && !(input instanceof Uint8Array)) return input;
  if (isTooLarge(input, limits)) throw exceeded(limits, "bytes");
  return decodeJson(input);
}

export function asDocument(json: unknown): Members {
  const tag = Object.prototype.toString.call(json);
  if (tag === "[object Object]") return json as Members;
  throw new FedloomError("not-an-object", `A document must be a JSON object, but this is of type ${tag.slice(8, -1)}.`);
}

/** Counts additions to any codec, which tells those built on it that their tables are out of date. */
let revision = 0;

/** Reads and writes the values of some vocabularies. Its tables are built on first use. */
export class Codec {
  readonly #base: Codec | readonly Vocabulary[];
  readonly #additions: Addition[];
  #bundled: Dictionary | undefined;
  #writer: Writer | undefined;
  #cache: ScopeCache | undefined;
  #checkedAt = -1;
  #applied = -1;

  /** Builds on the bundled vocabularies, or on another codec and whatever is added to that later. */
  constructor(base: Codec | readonly Vocabulary[], additions: Addition[] = []) {
    this.#base = base;
    this.#additions = additions;
  }

  get dictionary(): Dictionary {
    return this.#scopes().dictionary;
  }

  add(addition: Addition): void {
    this.#additions.push(addition);
    revision++;
  }

  parse(payload: Payload, options?: ParseOptions): Resource {
    const limits = limitsOf(options);
    const json = decodePayload(payload, limits);
    // What came from text is plain JSON, and needs none of the checks of `read`.
    if (json === payload || !isObject(json)) return this.read(json, { limits });
    return new Reader({ limits }).document(json, this.#scopes()) as object as Resource;
  }

  read(json: unknown, options: ReaderOptions): Resource {
    const document = asDocument(json);
    // A value has lost its `@context`, and would be misread as it stands.
    const source = isValue(document) ? this.serialize(document) : document;
    return new Reader(options).document(source, this.#scopes()) as object as Resource;
  }

  serialize(value: Resource): JsonObject {
    if (this.#base instanceof Codec) return this.#base.serialize(value);
    this.#writer ??= new Writer(this.#bundledDictionary());
    const members = asDocument(value);
    if (!("@context" in members)) return this.#writer.document(value) as JsonObject;
    // A context that was spread in defines the members that came with it.
    const { "@context": added, ...rest } = members;
    const json = this.#writer.document(rest as object as Resource);
    return this.serialize(this.parse({ ...json, "@context": [...toArray(json["@context"]), ...toArray(added)] }));
  }

  #bundledDictionary(): Dictionary {
    if (this.#base instanceof Codec) return this.#base.#bundledDictionary();
    this.#bundled ??= this.#fill([]);
    return this.#bundled;
  }

  #allAdditions(): Addition[] {
    return this.#base instanceof Codec ? [...this.#base.#allAdditions(), ...this.#additions] : this.#additions;
  }

  #fill(additions: readonly Addition[]): Dictionary {
    if (this.#base instanceof Codec) return this.#base.#fill(additions);
    const dictionary = new Dictionary();
    for (const vocabulary of this.#base) dictionary.addVocabulary(vocabulary);
    for (const add of additions) add(dictionary);
    return dictionary;
  }

  #scopes(): ScopeCache {
    if (this.#checkedAt !== revision) {
      const additions = this.#allAdditions();
      if (additions.length !== this.#applied) {
        const bundled = this.#bundledDictionary();
        this.#cache = new ScopeCache(additions.length > 0 ? this.#fill(additions) : bundled, bundled);
        this.#applied = additions.length;
      }
      this.#checkedAt = revision;
    }
    return this.#cache as ScopeCache;
  }
}

/** Only a brand that this process made counts, since remote JSON may have a `$is` too. */
function isValue(json: Members): json is Members & Resource {
  return json.$is !== undefined && isBrand(json.$is);
}
