import type { Members, Resource } from "../value.js";
import type { Usage } from "./usage.js";

/**
 * Where a name stands in a node: as the key of a member, among its types, inside raw JSON, or as the value of a field
 * that takes names. Only a key can be respelt freely.
 */
export type Role = "key" | "type" | "raw" | "value";

/** A value's bookkeeping. */
export type Marks = Pick<Resource, "$terms" | "$unread" | "$scope" | "$language">;

/** What the writer tells of a document as it goes, so that a `@context` can declare the names in it. */
export interface Notes {
  /** Begins a node that stands under a key of this one, and gives the notes for its members. */
  child(marks: Marks, json: Members, key: string): Notes;
  /** Notes a name. For a value, `key` is the member that holds it. */
  use(usage: Usage, role: Role, key?: string): void;
}
