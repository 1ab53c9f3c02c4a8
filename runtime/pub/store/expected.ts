// Lets a transaction tell the store what it expects to write, so that the store can commit several together.

/** What the transaction of an incoming activity is expected to write. */
export interface Expected {
  /** The ids that it will probably store as new documents, and add to collections. */
  readonly newIds: readonly string[];
  /** Whether it will probably do little else than that. */
  readonly onlyAdds: boolean;
}

const EXPECTED: unique symbol = Symbol("expected");

/**
 * A transaction's locks with the expectation attached. It travels on the locks so that it passes through whatever
 * wraps `Database.transaction`, and so that a store which knows nothing of it is called as ever.
 */
export function withExpected(locks: Iterable<string>, expected: Expected | undefined): readonly string[] {
  return expected === undefined ? [...locks] : Object.assign([...locks], { [EXPECTED]: expected });
}

export function expectedIn(locks: readonly string[]): Expected | undefined {
  return (locks as { readonly [EXPECTED]?: Expected })[EXPECTED];
}
