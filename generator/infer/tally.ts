// What is counted of the payloads. It holds names and numbers, and never a value.
import type { AnyType } from "../../runtime/model/type.js";

/** What one value looks like in JSON. */
export type ValueKind =
  | "boolean"
  | "integer"
  | "decimal"
  | "dateTime"
  | "date"
  | "url"
  | "string"
  | "translations"
  | "node"
  /** A value object, which may carry a language or a datatype of its own. */
  | "annotated"
  /** JSON that is no node, such as a table keyed by emoji or an array of arrays. */
  | "json";

/** A name as it was sent, with the IRI that its context gave it, if it gave one. */
export interface SentName {
  readonly name: string;
  readonly iri: string | undefined;
}

/** The uses of one unknown property on one kind of node. */
export class PropertyTally {
  readonly sent: SentName;
  seen = 0;
  timesInArray = 0;
  timesAlone = 0;
  ordered = false;
  /** The `@type` that the contexts gave the term; `null` where one defined it without any. */
  readonly coercions: Set<string | null> = new Set();
  readonly kinds: Set<ValueKind> = new Set();
  /** The typed nodes among its values. */
  readonly classes: Set<NodeTally> = new Set();
  /** Its values that are objects with no `type`. */
  typeless: NodeTally | undefined;

  constructor(sent: SentName) {
    this.sent = sent;
  }
}

/** The nodes of one kind: those of one type, known or not, or the typeless values of one property. */
export class NodeTally {
  /** Their type, where it is a known one. */
  readonly known: AnyType | undefined;
  /** Their type, where it is an unknown one. */
  readonly sent: SentName | undefined;
  seen = 0;
  /** How often each known field was seen on them. */
  readonly fields: Map<string, number> = new Map();
  /** How often each known type was named beside theirs. */
  readonly companions: Map<AnyType, number> = new Map();
  /** How often their place implied each known type, as `publicKey` implies a key. */
  readonly implied: Map<AnyType, number> = new Map();
  readonly properties: Map<string, PropertyTally> = new Map();

  constructor({ known, sent }: { readonly known?: AnyType; readonly sent?: SentName } = {}) {
    this.known = known;
    this.sent = sent;
  }
}

export function count<Key>(counts: Map<Key, number>, key: Key, times = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + times);
}
