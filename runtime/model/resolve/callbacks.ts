import { FedloomError } from "../errors.js";
import type { AnyType } from "../type.js";
import { type Resource, toArray } from "../value.js";

/** What a resolver calls with a value. It may be asynchronous. */
export type Callback<T, Context, Result> = (value: T, context: Context) => Result;

/** The context argument, which may be left out where the callbacks ask for none. */
export type ContextArgument<Context> = undefined extends Context ? [context?: Context] : [context: Context];

/** What the callbacks return, where a chain of calls has recorded that. */
export type Resolved<Result> = [Result] extends [never] ? unknown : Awaited<Result>;

/** No callback took a value. `unknown-type` says that none could have, since no vocabulary in use has its type. */
export class UnmatchedError extends FedloomError<"no-callback" | "unknown-type"> {
  override readonly name: string = "UnmatchedError";
  /** The value, with all that could be read of it. */
  readonly value: Resource;

  constructor(value: Resource) {
    const isKnown = Object.keys(value.$is ?? {}).length > 0;
    const type = toArray(value.type).join(", ");
    const unknown = type ? `No vocabulary in use has the type ${type}.` : "The value has no type.";
    super(isKnown ? "no-callback" : "unknown-type", isKnown ? `No callback takes a ${type}.` : unknown);
    this.value = value;
  }
}

interface Entry {
  readonly type: AnyType;
  readonly callback: Callback<never, never, unknown>;
  readonly predicate: Callback<never, never, unknown> | undefined;
}

/** The callbacks behind each resolver. */
export class Callbacks {
  fallback: Callback<never, never, unknown> | undefined;
  readonly #entries: Entry[] = [];

  /** A type has one unconditional callback: a later one replaces it. `valid(Type)` has one of its own. */
  add(type: AnyType, callback: Entry["callback"], predicate?: Entry["predicate"]): void {
    const isSame = (other: AnyType): boolean => other.iri === type.iri && !other.plain === !type.plain;
    const previous = this.#entries.findIndex((entry) => isSame(entry.type) && !entry.predicate);
    if (previous >= 0 && !predicate) this.#entries[previous] = { type, callback, predicate };
    else this.#entries.splice(previous >= 0 ? previous : this.#entries.length, 0, { type, callback, predicate });
  }

  has(value: Resource): boolean {
    return this.fallback !== undefined || this.#entries.some(({ type }) => type.is(value));
  }

  /** Subtypes go before their ancestors, and otherwise the order is that of registration. */
  async call<Result>(value: Resource, context: unknown): Promise<Result> {
    const matching = this.#entries.filter(({ type }) => type.is(value));
    // A type that the value is only equivalent to gives way to the one that it names.
    const givesWay = ({ type: { iri, definition } }: Entry): boolean =>
      !(iri in value.$is) && matching.some(({ type }) => type.iri === definition.equivalentTo);
    const candidates = matching.filter((entry) => !givesWay(entry));
    const parameters = [value as never, context as never] as const;
    while (candidates.length > 0) {
      const best = candidates.findIndex(({ type }) => !candidates.some((other) => other.type.extends(type)));
      const [{ predicate, callback }] = candidates.splice(best, 1) as [Entry];
      if (predicate === undefined || (await predicate(...parameters))) return callback(...parameters) as Result;
    }
    if (this.fallback === undefined) throw new UnmatchedError(value);
    return this.fallback(...parameters) as Result;
  }
}
