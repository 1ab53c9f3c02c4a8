import { TypeResolver } from "../../model/resolve/type-resolver.js";
import type { AnyType } from "../../model/type.js";
import type { Resource } from "../../model/value.js";
import type { Callback, Callbacks } from "../api.js";

export interface Route {
  readonly callback: Callback<never, unknown>;
  readonly replaces: boolean;
  /** The type that it was registered for, unless it is that of `otherwise`. */
  readonly type?: AnyType;
}

/** Chooses a callback as a `TypeResolver` does, but ahead of calling it: the choice decides on the side effect. */
export class CallbackTable implements Callbacks<unknown> {
  readonly #resolver = new TypeResolver<unknown, Route>();

  on<Value extends Resource>(type: AnyType<Value>, callback: Callback<Value, unknown>): this {
    this.#resolver.on(type, (): Route => ({ callback, replaces: false, type }));
    return this;
  }

  replace<Value extends Resource>(type: AnyType<Value>, callback: Callback<Value, unknown>): this {
    this.#resolver.on(type, (): Route => ({ callback, replaces: true, type }));
    return this;
  }

  otherwise(callback: Callback<Resource, unknown>): this {
    this.#resolver.otherwise((): Route => ({ callback, replaces: false }));
    return this;
  }

  async routeOf(activity: Resource): Promise<Route | undefined> {
    return this.#resolver.handles(activity) ? this.#resolver.resolve(activity) : undefined;
  }
}
