import type { AnyType } from "../type.js";
import type { Resource } from "../value.js";
import { type Callback, Callbacks, type ContextArgument, type Resolved } from "./callbacks.js";

/** Hands a value to the callback of its most specific type. */
export class TypeResolver<Context = unknown, Result = never> {
  readonly #callbacks: Callbacks = new Callbacks();

  /** Sets the callback for a type and its subtypes. */
  on<T extends Resource, R, C extends Context = Context>(
    type: AnyType<T>,
    callback: Callback<T, C, R>,
  ): TypeResolver<C, Result | R> {
    this.#callbacks.add(type, callback);
    return this as never;
  }

  /** Sets the callback for whatever no other takes, unknown types too. */
  otherwise<R, C extends Context = Context>(callback: Callback<Resource, C, R>): TypeResolver<C, Result | R> {
    this.#callbacks.fallback = callback;
    return this as never;
  }

  /** Whether `resolve` would find a callback. */
  handles(value: Resource): boolean {
    return this.#callbacks.has(value);
  }

  /** The callback's result, or its error. With no callback, an `UnmatchedError`. */
  resolve(value: Resource, ...[context]: ContextArgument<Context>): Promise<Resolved<Result>> {
    return this.#callbacks.call(value, context);
  }
}
