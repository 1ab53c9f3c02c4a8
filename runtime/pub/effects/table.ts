import { idOf } from "../../model/items.js";
import type { AnyType } from "../../model/type.js";
import { isObject, own } from "../../model/value.js";
import type { AnyValue, Identified } from "../values/fields.js";
import type { ActivityRules } from "./rules.js";

/** A trait that spares an activity a check or a limit. */
type Permission = "hasUnlimitedObjects" | "allowsGoneKey" | "passesBlocks" | "isRepeatable";

/** A trait that says how an activity is handled. */
type Trait = "storesObjects" | "refersToActivities" | "sharesObjects" | "stopsAtBlocks";

function areRelated(one: AnyType, other: AnyType): boolean {
  return one.isOrExtends(other) || other.isOrExtends(one);
}

/** An entry gives way to that of a subtype, and to a later one of its own type, as a resolver's callback does. */
function givesWay(entry: ActivityRules, rivals: readonly ActivityRules[]): boolean {
  const position = rivals.indexOf(entry);
  return rivals.some(({ type }, index) => {
    if (type.extends(entry.type)) return true;
    return index > position && type.iri === entry.type.iri && !entry.type.extends(type);
  });
}

/** The side effects of one server, built-in ones first. Nothing outside its entries asks what type an activity has. */
export class EffectTable {
  readonly #all: readonly ActivityRules[];
  /** The entries that concern activities. */
  readonly #entries: readonly ActivityRules[];
  readonly #watchers: readonly ActivityRules[];
  readonly #byBrand = new WeakMap<object, readonly ActivityRules[]>();

  constructor(entries: readonly ActivityRules[]) {
    this.#all = entries;
    this.#entries = entries.filter(({ ignoresActivities }) => !ignoresActivities);
    this.#watchers = entries.filter(({ watch }) => watch !== undefined);
  }

  /** The entries of all the types that a value has, ancestors included. It must meet the checks of each. */
  matching(value: AnyValue): ActivityRules[] {
    return this.#candidatesFor(value).filter(({ type }) => type.plain === undefined || type.is(value));
  }

  /** The entries whose plain type a value has. They are remembered by its brand, which all values of a type share. */
  #candidatesFor(value: AnyValue): readonly ActivityRules[] {
    let candidates = this.#byBrand.get(value.$is);
    if (candidates === undefined) {
      candidates = this.#entries.filter(({ type }) => (type.plain ?? type).is(value));
      if (isObject(value.$is)) this.#byBrand.set(value.$is, candidates);
    }
    return candidates;
  }

  /** The entries whose side effects run: the most specific for each of a value's types, then those that run alongside. */
  chosen(value: AnyValue): ActivityRules[] {
    const matching = this.matching(value);
    if (matching.length <= 1) return matching;
    const rivals = matching.filter(({ alongside }) => !alongside);
    return [...rivals.filter((entry) => !givesWay(entry, rivals)), ...matching.filter(({ alongside }) => alongside)];
  }

  /** Whether any of a value's types has a trait. */
  has(value: AnyValue, trait: Trait): boolean {
    return this.#candidatesFor(value).some((entry) => entry[trait] === true && entry.type.is(value));
  }

  /** Whether all of a value's types have a permission, so that nobody gains one by naming a second type. */
  permits(value: AnyValue, permission: Permission): boolean {
    const matching = this.matching(value);
    const granting = matching.filter((entry) => entry[permission] === true);
    const isCovered = ({ type, alongside }: ActivityRules): boolean =>
      alongside === true || granting.some((entry) => areRelated(entry.type, type));
    return granting.length > 0 && matching.every(isCovered);
  }

  isSecret(activity: AnyValue): boolean {
    return this.matching(activity).some((entry) => entry.isSecret?.(activity, this));
  }

  /** Whether an activity is pointless unless it reaches somebody. One that answers or undoes another is. */
  needsRecipient(activity: AnyValue): boolean {
    const needsOne = (entry: ActivityRules): boolean =>
      !entry.alongside && Boolean(entry.needsRecipient ?? entry.reaches ?? entry.refersToActivities);
    return this.matching(activity).some(needsOne) && !this.isSecret(activity);
  }

  /** Activities with the same key reach each inbox in order. It is usually the id of the object that they are about. */
  orderingKeyOf(activity: Identified): string {
    const [key] = this.matching(activity).flatMap((entry) => entry.orderingKey?.(activity, this) ?? []);
    return key ?? idOf(activity.object) ?? activity.id;
  }

  /** Whether an effect has asked for its collections of this name to be served. */
  serves(collection: string): boolean {
    return this.#all.some(({ serves }) => serves?.includes(collection)) || this.servesWhole(collection);
  }

  servesWhole(collection: string): boolean {
    return this.#all.some(({ servesWhole }) => servesWhole?.includes(collection));
  }

  /** The entries that watch stored objects. */
  watchers(): readonly ActivityRules[] {
    return this.#watchers;
  }

  /** The job of a name. Of several, the last is taken. */
  job(name: string): NonNullable<ActivityRules["jobs"]>[string] | undefined {
    return this.#all.map(({ jobs }) => own(jobs, name)).findLast((job) => job !== undefined);
  }
}
