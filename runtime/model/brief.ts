// A value's bookkeeping must be enumerable, to survive a spread and a clone. Printed in full it would bury the fields,
// so each such object tells `console.log` on Node, Deno and Bun to print one line instead.
import { printable } from "./printable.js";
import { localName } from "./term.js";

const INSPECT: symbol = /*@__PURE__*/ Symbol.for("nodejs.util.inspect.custom");

function keyNames(this: object): string {
  const names = Object.keys(this).map(localName);
  return `[${printable(names.slice(0, 4).join(", "))}${names.length > 4 ? ", …" : ""}]`;
}

/** Makes an object print as its first few keys. Call it before freezing; a copy of the object prints in full. */
export function brief<T extends object>(bookkeeping: T): T {
  return Object.defineProperty(bookkeeping, INSPECT, { value: keyNames });
}
