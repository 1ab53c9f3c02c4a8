import type { AnyType } from "../type.js";
import type { Resource } from "../value.js";
import { type Callback, Callbacks, type ContextArgument, type Resolved } from "./callbacks.js";

/** A `TypeResolver` whose callbacks have conditions. A value that fails one goes on to the next most specific. */
export class PredicatedTypeResolver<Context = unknown, Result = never> {
  readonly #callbacks: Callbacks = new Callbacks();

  /** Adds a callback for the values of a type that pass a test, or with no test for the rest of them. */
  on<T extends Resource, R, C extends Context = Context>(
    type: AnyType<T>,
    ...steps:
      | [predicate: Callback<T, C, boolean | Promise<boolean>>, callback: Callback<T, C, R>]
      | [callback: Callback<T, C, R>]
  ): PredicatedTypeResolver<C, Result | R> {
    if (steps.length === 1) this.#callbacks.add(type, steps[0]);
    else this.#callbacks.add(type, steps[1], steps[0]);
    return this as never;
  }

  /** Sets the callback for whatever no other takes, unknown types too. */
  otherwise<R, C extends Context = Context>(callback: Callback<Resource, C, R>): PredicatedTypeResolver<C, Result | R> {
    this.#callbacks.fallback = callback;
    return this as never;
  }

  /** The callback's result, or its error or a predicate's. With no callback, an `UnmatchedError`. */
  resolve(value: Resource, ...[context]: ContextArgument<Context>): Promise<Resolved<Result>> {
    return this.#callbacks.call(value, context);
  }
}
