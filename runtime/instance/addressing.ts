import { type ASObject, idsOf, PUBLIC } from "../index.js";

/** Those whom a post or an activity names as its readers. */
export function addresseesOf({ to, cc, audience }: ASObject): string[] {
  return [...idsOf(to), ...idsOf(cc), ...idsOf(audience)];
}

/** Whether anybody may read it. */
export function isPublic(value: ASObject): boolean {
  return addresseesOf(value).includes(PUBLIC);
}

/** Whether it is public, and its author has not asked to keep it out of public listings. */
export function isListed({ to }: ASObject): boolean {
  return idsOf(to).includes(PUBLIC);
}

/** Whether two URLs are on one server. A server speaks only for its own objects. */
export function isSameOrigin(one: string | undefined, other: string | undefined): boolean {
  const origin = URL.parse(one ?? "")?.origin;
  return origin !== undefined && origin !== "null" && origin === URL.parse(other ?? "")?.origin;
}

/** Whether an id from a peer is fit to stand in a collection. One that is not would make the whole activity fail. */
export function isStorableId(id: string | undefined): id is string {
  return id !== undefined && /^https?:[!-~]{1,1000}$/.test(id);
}
