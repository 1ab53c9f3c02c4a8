import { FedloomError } from "../../index.js";
import { Refusal } from "../../pub/index.js";
import { checksum } from "../checksum.js";

const MAX_LIMIT = 1000;

/** A place in a list, bound to that list by a checksum. A cursor grants nothing: each page is filtered anew. */
export function writeCursor(list: string, positions: readonly number[]): string {
  const place = positions.map((position) => position.toString(36)).join("_");
  return `${place}.${checksum(`${list} ${place}`)}`;
}

/** The positions in a cursor, if `writeCursor` made it for this list. */
export function readCursor(list: string, cursor: string): number[] | undefined {
  if (typeof cursor !== "string" || !/^[\da-z_-]{1,20000}\.[\da-z]+$/.test(cursor)) return undefined;
  const place = cursor.slice(0, cursor.indexOf("."));
  const positions = place.split("_").map((digits) => Number.parseInt(digits, 36));
  return positions.every(Number.isSafeInteger) && writeCursor(list, positions) === cursor ? positions : undefined;
}

export function invalidCursor(): Refusal {
  return new Refusal(400, "invalid-cursor", '"after" must be the "next" of an earlier page of the same list.');
}

/** The size of a page. A larger one than the most is cut down, and its `next` leads to the rest. */
export function pageSize(limit: number): number {
  if (Number.isInteger(limit) && limit > 0) return Math.min(limit, MAX_LIMIT);
  throw new FedloomError("invalid-option", `limit must be a whole number above 0, but is ${limit}.`);
}
