import type { Payload } from "./model/codec.js";
import { type Registry, registryFor } from "./model/registry.js";
import { type Callback, Callbacks, type ContextArgument, type Resolved } from "./model/resolve/callbacks.js";
import type { AnyType } from "./model/type.js";
import type { Resource } from "./model/value.js";
import { registry } from "./stock.js";

/** Parses a document, and hands it to the callback of its most specific type. */
export class JSONResolver<Context = unknown, Result = never> {
  readonly #callbacks: Callbacks = new Callbacks();
  #registry: Registry;

  /** It knows the types of this registry, and those that it is given callbacks for. */
  constructor(known: Registry = registry) {
    this.#registry = known;
  }

  /** Sets the callback for a type and its subtypes. */
  on<T extends Resource, R, C extends Context = Context>(
    type: AnyType<T>,
    callback: Callback<T, C, R>,
  ): JSONResolver<C, Result | R> {
    if (!type.bundled) this.#registry = registryFor(type, this.#registry);
    this.#callbacks.add(type, callback);
    return this as never;
  }

  /** Sets the callback for whatever no other takes, unknown types too. */
  otherwise<R, C extends Context = Context>(callback: Callback<Resource, C, R>): JSONResolver<C, Result | R> {
    this.#callbacks.fallback = callback;
    return this as never;
  }

  /** The callback's result, or its error. With no callback, an `UnmatchedError`; for bad input, the error of `parse`. */
  async resolve(payload: Payload, ...[context]: ContextArgument<Context>): Promise<Resolved<Result>> {
    return this.#callbacks.call(await this.#registry.parseAsync(payload), context);
  }
}
