// Walks payloads as `parse` reads them, and counts what the registry does not know.
import { FedloomError } from "../../runtime/model/errors.js";
import { codecOf, type Registry } from "../../runtime/model/registry.js";
import type { Term } from "../../runtime/model/term.js";
import type { AnyType } from "../../runtime/model/type.js";
import { isBookkeeping, isObject, type Members, own, type Resource, toArray } from "../../runtime/model/value.js";
import { within } from "./documents.js";
import { count, NodeTally, PropertyTally, type SentName } from "./tally.js";
import { isWord, isWritableIri, kindOfScalar, looksLikeTranslations } from "./values.js";

/** The most types and properties that are counted, each property once for each type. It bounds the memory. */
export const MOST_TALLIES = 20_000;
/** Objects with no type and more different keys than this are tables of data, whose keys are no terms. */
const MOST_KEYS_OF_TYPELESS = 40;

function sentNameOf({ name, iri }: Term): SentName {
  return { name, iri: iri === null || iri.startsWith("_:") ? undefined : iri };
}

function canBeTerm({ name, iri }: SentName): boolean {
  return (isWord(name) || name === iri) && (iri === undefined || isWritableIri(iri));
}

/** An undeclared word in lower case, as in `"type": "png"`, is a setting and not a class. */
function canBeType(sent: SentName): boolean {
  return canBeTerm(sent) && (sent.iri !== undefined || !/^\p{Ll}/u.test(sent.name));
}

/** Whether an object with no type is keyed by data, such as emoji, numbers or addresses. */
function isTable(json: Members): boolean {
  const isTyped = "type" in json || "@type" in json || "@context" in json;
  return !isTyped && Object.keys(json).some((key) => !isWord(key) && key !== "@id");
}

/** The counts of some payloads. */
export class Survey {
  /** By the IRI of a known type, or the name and IRI of an unknown one. */
  readonly types: Map<string, NodeTally> = new Map();
  /** The nodes whose type is neither named nor implied by their place. */
  readonly untyped: NodeTally = new NodeTally();
  payloads = 0;
  /** How often a key or a type's name was passed over, because it looks like data. */
  namesLikeData = 0;
  /** Whether terms were passed over, because there were more than `MOST_TALLIES`. */
  overflowed = false;
  readonly #registry: Registry;
  #tallies = 0;

  constructor(registry: Registry) {
    this.#registry = registry;
  }

  /** Counts one payload. One that `parse` refuses throws, and counts for nothing. */
  add(json: Members): void {
    this.#visit(this.#registry.parse(json));
    this.payloads++;
  }

  /** Counts a node, and gives the tallies of its types. `property` is the unknown property that holds it. */
  #visit(node: Resource, property?: PropertyTally): NodeTally[] {
    const typed = this.#talliesOfTypes(node);
    const tallies = typed.length > 0 ? typed : [this.#tallyOfTypeless(property)];
    for (const tally of tallies) tally.seen++;
    for (const [key, content] of Object.entries(node)) {
      if (isBookkeeping(key) || key === "id" || key === "type") continue;
      const term = own(node.$terms, key);
      const isUnknown = term !== undefined && term.field === undefined;
      if (isUnknown) this.#countProperty(tallies[0] as NodeTally, node, key, term);
      else {
        for (const tally of tallies) count(tally.fields, key);
        for (const item of toArray(content))
          if (isObject(item) && "$is" in item) this.#visit(item as object as Resource);
      }
    }
    return typed;
  }

  /** A node counts for its unknown types. One with none counts for the type that it is read as. */
  #talliesOfTypes(node: Resource): NodeTally[] {
    const { terms } = codecOf(this.#registry).dictionary;
    const known: AnyType[] = [];
    const unknown: NodeTally[] = [];
    for (const name of toArray(node.type)) {
      const sent = sentNameOf(own(node.$terms, name) ?? terms.get(name) ?? { name, iri: null });
      const type = this.#registry.get(sent.iri ?? "");
      if (type !== undefined) known.push(type);
      else if (canBeType(sent)) unknown.push(...this.#tallyOfType(`${sent.name} ${sent.iri}`, { sent }));
      else this.namesLikeData++;
    }
    const type = known[0] ?? this.#registry.get(Object.keys(node.$is)[0] ?? "");
    for (const tally of unknown) {
      for (const companion of known) count(tally.companions, companion);
      if (known.length === 0 && type !== undefined) count(tally.implied, type);
    }
    if (unknown.length > 0) return unknown;
    return type === undefined ? [] : this.#tallyOfType(type.iri, { known: type });
  }

  #tallyOfType(key: string, type: { known?: AnyType; sent?: SentName }): NodeTally[] {
    if (!this.types.has(key) && this.#hasRoom()) this.types.set(key, new NodeTally(type));
    return [...toArray(this.types.get(key))];
  }

  #tallyOfTypeless(property: PropertyTally | undefined): NodeTally {
    if (property === undefined) return this.untyped;
    property.typeless ??= new NodeTally();
    return property.typeless;
  }

  #hasRoom(): boolean {
    this.overflowed ||= ++this.#tallies > MOST_TALLIES;
    return !this.overflowed;
  }

  #tallyOfProperty(holder: NodeTally, sent: SentName): PropertyTally | undefined {
    const key = `${sent.name} ${sent.iri}`;
    if (!canBeTerm(sent)) this.namesLikeData++;
    else if (!holder.properties.has(key) && this.#hasRoom()) holder.properties.set(key, new PropertyTally(sent));
    return holder.properties.get(key);
  }

  #countProperty(holder: NodeTally, node: Resource, key: string, term: Term): void {
    // A keyword, or a known property in a form that its field cannot hold, is nothing to define.
    if (term.iri?.startsWith("@") || codecOf(this.#registry).dictionary.fields.has(term.iri ?? "")) return;
    const property = this.#tallyOfProperty(holder, sentNameOf(term));
    if (property === undefined) return;
    const content = (node as object as Members)[key];
    const list = isObject(content) ? content["@list"] : undefined;
    const items = toArray(list ?? (isObject(content) ? content["@set"] : undefined) ?? content);
    property.seen++;
    property.ordered ||= term.container === "@list" || list !== undefined;
    if (property.sent.iri !== undefined) property.coercions.add(term.coercion ?? null);
    if (items[0] !== content && content !== null) property.timesInArray++;
    else if (content !== null) property.timesAlone++;
    let context: unknown;
    for (const item of items) {
      if (item === null) continue;
      if (typeof item !== "object") property.kinds.add(kindOfScalar(item));
      else if (this.#isNode(item, term, property)) {
        context ??= this.#contextInside(node, key);
        this.#countNode(within(context, item), property);
      }
    }
  }

  /** Tells whether an object is a node. If it is something else, notes what. */
  #isNode(item: unknown, term: Term, { kinds }: PropertyTally): item is Members {
    if (!isObject(item) || term.coercion === "@json" || kinds.has("json")) kinds.add("json");
    else if (term.container === "@language") kinds.add("translations");
    else if (/.Map$/.test(term.name) && looksLikeTranslations(item)) kinds.add("translations");
    else if ("@value" in item) kinds.add("annotated");
    else if (isTable(item) || (term.container !== undefined && term.container !== "@list")) kinds.add("json");
    else return true;
    return false;
  }

  /** The context that holds for the JSON in an unknown member: the one that `serialize` declares for it. */
  #contextInside(node: Resource, key: string): unknown {
    const members = Object.entries(node).filter(([name]) => name === key || isBookkeeping(name));
    const alone = { ...Object.fromEntries(members), $is: {}, $unread: {} };
    return this.#registry.serialize(alone)["@context"];
  }

  #countNode(json: Members, property: PropertyTally): void {
    try {
      for (const tally of this.#visit(this.#registry.parse(json), property)) property.classes.add(tally);
      property.kinds.add("node");
    } catch (error) {
      if (!(error instanceof FedloomError)) throw error;
      property.kinds.add("json");
    }
    if ((property.typeless?.properties.size ?? 0) > MOST_KEYS_OF_TYPELESS) {
      property.kinds.add("json");
      property.typeless = undefined;
    }
  }
}
