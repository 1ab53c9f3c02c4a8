// What the store keeps in place of a document that the source answers for.
import { type Json, type JsonObject, own } from "../../model/value.js";
import type { StoredDocument } from "../database.js";
import { ADDRESSING } from "../values/fields.js";

/** A member that the server has set, as a poll's totals are, and the source's value that it stands in for. */
interface Override {
  readonly from?: Json | undefined;
  readonly to?: Json | undefined;
}

/** What the server knows of a sourced document that the source does not. It is part of the stored format. */
export interface Additions {
  /** By the member's name in JSON. */
  readonly overrides: { readonly [member: string]: Override };
  /** Those who were sent it without being named in it, and may therefore read it. */
  readonly blind: readonly string[];
}

const ADDITIONS_MEMBER = "urn:fedloom:source";

/** Enough to address a `Delete`, and to leave a thread, once the application's row has gone. None of it is content. */
const KEPT_MEMBERS: readonly string[] = [
  "@context",
  "id",
  "type",
  "attributedTo",
  "published",
  "inReplyTo",
  ...ADDRESSING,
];

function isSame(one: Json | undefined, other: Json | undefined): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

/** The stub to store for a document, given the JSON and the audience of the source's version of it. */
export function stubOf(document: StoredDocument, sourced: JsonObject, blind: readonly string[]): StoredDocument {
  const json: JsonObject = JSON.parse(document.body);
  const members = [...new Set([...Object.keys(json), ...Object.keys(sourced)])];
  const overrides = members
    .map((member): [string, Override] => [member, { from: own(sourced, member), to: own(json, member) }])
    .filter(([, { from, to }]) => !isSame(from, to));
  const additions: Additions = { overrides: Object.fromEntries(overrides), blind };
  const kept = Object.entries(json).filter(([member]) => KEPT_MEMBERS.includes(member));
  // As text, so that no reader of JSON-LD takes its members for statements.
  const body = JSON.stringify({ ...Object.fromEntries(kept), [ADDITIONS_MEMBER]: JSON.stringify(additions) });
  return { ...document, body };
}

/** A stored document's additions, if it is a stub. */
export function additionsIn(stored: StoredDocument | undefined): Additions | undefined {
  const text = stored?.body.includes(ADDITIONS_MEMBER) ? JSON.parse(stored.body)[ADDITIONS_MEMBER] : undefined;
  return typeof text === "string" ? JSON.parse(text) : undefined;
}

/** A stub's JSON without its additions. */
export function bareJsonOf(stub: StoredDocument): JsonObject {
  const { [ADDITIONS_MEMBER]: _additions, ...json } = JSON.parse(stub.body);
  return json;
}

/** The source's JSON with the server's members. Each holds until the application changes that member itself. */
export function withOverrides(sourced: JsonObject, { overrides }: Additions): JsonObject {
  const current = Object.entries(overrides).filter(([member, { from }]) => isSame(from, own(sourced, member)));
  const members = [...Object.entries(sourced), ...current.map(([member, { to }]) => [member, to])];
  return JSON.parse(JSON.stringify(Object.fromEntries(members)));
}
