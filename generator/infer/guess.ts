// Turns the counts of a survey into classes and properties.
import type { Registry } from "../../runtime/model/registry.js";
import { AS } from "../../runtime/model/term.js";
import type { AnyType } from "../../runtime/model/type.js";
import { asIdentifier, capitalised, firstFree } from "../ontology/identifiers.js";
import { compareText, localNameOf } from "../ontology/iri.js";
import { type NamedTerm, termsOf } from "./naming.js";
import { guessParents, type Parents } from "./parents.js";
import { guessRange, type Range } from "./ranges.js";
import type { Survey } from "./survey.js";
import type { NodeTally, PropertyTally, SentName } from "./tally.js";

export interface GuessedClass extends NamedTerm<NodeTally> {
  readonly parents: Parents | undefined;
  /** The name of the property whose values it describes, if they have no `type`. */
  readonly typelessIn: string | undefined;
}

export interface GuessedProperty extends NamedTerm<unknown> {
  readonly domain: readonly string[];
  readonly range: Range;
  /** The classes of the objects that it takes; none where that is any object. */
  readonly classes: readonly string[];
  readonly many: boolean;
  /** Whether it takes many values, and a lone one was sent without an array. */
  readonly bare: boolean;
  readonly ordered: boolean;
}

export interface GuessedOntology {
  readonly classes: readonly GuessedClass[];
  readonly properties: readonly GuessedProperty[];
  /** The names that are not defined, because a context gave several of them the IRI of one datatype. */
  readonly confused: readonly string[];
}

/** The uses of a property on one kind of node. */
interface PropertyUse {
  readonly holder: NodeTally;
  readonly tally: PropertyTally;
}

/** A domain or a range with more known types than this is widened to their common ancestor. */
const MOST_KNOWN_TYPES = 4;

/**
 * Whether the typeless objects of a property are tables, keyed by something like a user's name. Terms recur from one
 * object to the next, whereas most keys of a table are seen once, and all hold the same kind of value.
 */
function holdsTables({ kinds, typeless }: PropertyTally): boolean {
  if (kinds.has("json")) return true;
  if (typeless === undefined || typeless.seen < 3) return false;
  const keys = [...typeless.properties.values()];
  const areAlike = new Set(keys.flatMap((key) => [...key.kinds])).size === 1;
  const areRare = keys.filter(({ seen }) => seen === 1).length * 2 > keys.length;
  return keys.length >= 3 && areAlike && areRare && keys.every(({ sent }) => sent.iri === undefined);
}

function usesOn(holder: NodeTally): PropertyUse[] {
  return [...holder.properties.values()].flatMap((tally) => [
    { holder, tally },
    ...(tally.typeless === undefined || holdsTables(tally) ? [] : usesOn(tally.typeless)),
  ]);
}

/** `mottoMap` holds the translations of `motto`, so the two are one property. */
function sentNameOf({ sent, kinds }: PropertyTally): SentName {
  return kinds.has("translations") ? { ...sent, name: sent.name.replace(/(?<=.)Map$/, "") } : sent;
}

/**
 * Whether a context has mistaken a datatype for the IRI of several properties, as in `"views": "sc:Number"` and
 * `"size": "sc:Number"`. To define them as one property would read the one as the other.
 */
function isConfused({ iri, name, otherNames }: NamedTerm<unknown>): boolean {
  return /^\p{Lu}/u.test(localNameOf(iri)) && [name, ...otherNames].filter((each) => !each.includes(":")).length > 1;
}

class Guesser {
  readonly classes: GuessedClass[] = [];
  readonly #registry: Registry;
  readonly #namespace: string;
  /** The IRI of the new class that each kind of node has become. */
  readonly #iris: Map<NodeTally, string> = new Map();

  constructor(registry: Registry, namespace: string) {
    this.#registry = registry;
    this.#namespace = namespace;
  }

  addClass(term: NamedTerm<NodeTally>, typelessIn?: string): void {
    const needsParent = typelessIn === undefined || term.uses.some(({ fields }) => fields.size > 0);
    const name = typelessIn === undefined ? term.name : "";
    const parents = needsParent ? guessParents(name, term.uses, this.#registry) : undefined;
    this.classes.push({ ...term, parents, typelessIn });
    for (const tally of term.uses) this.#iris.set(tally, term.iri);
  }

  /** Makes a class of a property's typeless values, if they have unknown properties for it to hold. */
  addTypelessClass({ name: property, uses }: NamedTerm<PropertyUse>, taken: Set<string>): void {
    const tallies = uses.flatMap(({ tally }) => (holdsTables(tally) ? [] : (tally.typeless ?? [])));
    if (tallies.every(({ properties }) => properties.size === 0)) return;
    const isFree = (name: string): boolean => !taken.has(name) && !this.#registry.has(AS + name);
    const name = firstFree(capitalised(asIdentifier(localNameOf(property))), isFree);
    taken.add(name);
    const seen = tallies.reduce((sum, tally) => sum + tally.seen, 0);
    const iri = this.#namespace + name;
    this.addClass({ iri, name, otherNames: [], aliases: [], declared: false, seen, uses: tallies }, property);
  }

  propertyOf(term: NamedTerm<PropertyUse>): GuessedProperty {
    const tallies = term.uses.map(({ tally }) => tally);
    const kinds = new Set(tallies.flatMap((tally) => (holdsTables(tally) ? ["json" as const] : [...tally.kinds])));
    const coercions = [...new Set(tallies.flatMap((tally) => [...tally.coercions]))];
    const range = guessRange(kinds, coercions.length === 1 ? coercions[0] : undefined);
    const objects = tallies.flatMap(({ classes, typeless }) => [...classes, ...(typeless ? [typeless] : [])]);
    const isWhole = kinds.has("json") || range.description === "natural language";
    const many = !isWhole && tallies.some(({ timesInArray, ordered }) => timesInArray > 0 || ordered);
    return {
      ...term,
      domain: this.#classesOf(term.uses.map(({ holder }) => holder)),
      range,
      classes: range.takesObjects ? this.#classesOf(objects) : [],
      many,
      bare: many && tallies.some(({ timesAlone }) => timesAlone > 0),
      ordered: many && tallies.some(({ ordered }) => ordered),
    };
  }

  /** The classes of some kinds of node. One that has none counts as an object, or as a link if it has an `href`. */
  #classesOf(tallies: readonly NodeTally[]): string[] {
    const knownOf = ({ known, fields }: NodeTally): AnyType =>
      known ?? (this.#registry.get(AS + (fields.has("href") ? "Link" : "Object")) as AnyType);
    const known = new Set(tallies.filter((tally) => !this.#iris.has(tally)).map(knownOf));
    const widened = known.size > MOST_KNOWN_TYPES ? this.#widened([...known]) : [...known];
    const outermost = widened.filter((type) => !widened.some((other) => type.extends(other)));
    const guessed = tallies.flatMap((tally) => this.#iris.get(tally) ?? []);
    return [...new Set([...outermost.map(({ iri }) => iri), ...guessed])].sort(compareText);
  }

  #widened(types: readonly AnyType[]): AnyType[] {
    const roots = ["Activity", "Link", "Object"].flatMap((name) => this.#registry.get(AS + name) ?? []);
    return types.map((type) => roots.find((root) => type.isOrExtends(root)) ?? type);
  }
}

/** The ontology that a survey suggests. Terms that no context declared go into `namespace`. */
export function guessOntology(survey: Survey, registry: Registry, namespace: string): GuessedOntology {
  const holders = [...survey.types.values(), survey.untyped];
  const unknown = holders.filter(({ sent }) => sent !== undefined);
  const types = termsOf(unknown, ({ sent, seen }) => ({ sent: sent as SentName, seen }), namespace);
  const named = termsOf(
    holders.flatMap(usesOn),
    ({ tally }) => ({ sent: sentNameOf(tally), seen: tally.seen }),
    namespace,
  );
  const properties = named.filter((term) => !isConfused(term));
  const guesser = new Guesser(registry, namespace);
  const taken = new Set([...types, ...properties].flatMap(({ name, iri }) => [name, localNameOf(iri)]));
  for (const type of types) guesser.addClass(type);
  for (const property of properties) guesser.addTypelessClass(property, taken);
  return {
    classes: guesser.classes,
    properties: properties.map((property) => guesser.propertyOf(property)),
    confused: named.filter(isConfused).flatMap(({ name, otherNames }) => [name, ...otherNames]),
  };
}
