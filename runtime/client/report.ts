import { printable, printableLines } from "../model/printable.js";
import { isObject, type Resource, toArray } from "../model/value.js";
import { serialize } from "../stock.js";
import type { Client } from "./client.js";
import { FetchError } from "./errors.js";
import { iriAt, valuesAt } from "./members.js";

export function printObject(value: Resource): string {
  return printableLines(JSON.stringify(serialize(value), null, 2));
}

/** The value's type and id and, for an actor, its confirmed handle. */
export async function describeFound(value: Resource, client: Client): Promise<string> {
  const found = `${toArray(value.type).join(", ") || "Object"} ${value.id}`;
  if (iriAt(value, "inbox") === undefined) return printable(found);
  const handle = await client
    .handleOf(value)
    .catch((error) => (error instanceof FetchError ? undefined : Promise.reject(error)));
  return printable(`${found} (${handle === undefined ? "no confirmed handle" : `@${handle}`})`);
}

/** A line of JSON for each item of a collection: the value itself, or the one at a property of it. */
export async function* linesOf(
  value: Resource,
  property: string | undefined,
  client: Client,
  limit?: number,
): AsyncGenerator<string> {
  const [held] = property === undefined ? [value] : Object.hasOwn(value, property) ? valuesAt(value, property) : [];
  if (typeof held !== "string" && !isObject(held)) {
    throw new FetchError("not-a-collection", value.id ?? "", `it has no collection named "${property}".`);
  }
  const collection = held as string | Resource;
  // An embedded collection with an id may be no more than a count.
  const start = property === undefined || typeof collection === "string" ? collection : (collection.id ?? collection);
  for await (const item of client.items(start, { limit, maxPages: Number.POSITIVE_INFINITY })) {
    yield printable(JSON.stringify(typeof item === "string" ? item : serialize(item)));
  }
}
