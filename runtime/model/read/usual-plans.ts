import { sameMeaning } from "../term.js";
import type { Plan } from "./plan.js";

/** A plan that many contexts and types have in common, and its bit in their `UsualSet`. */
interface Usual {
  readonly plan: Plan;
  readonly index: number;
}

/** By key. Most keys mean the same everywhere, and one small table for them stays in the processor's cache. */
export type UsualPlans = Map<string, Usual>;

const MOST_PLANS = 256;

/** The usual plans that hold for one type in one context. */
export class UsualSet {
  readonly #plans: UsualPlans;
  readonly #bits: Uint8Array = new Uint8Array(MOST_PLANS / 8);

  constructor(plans: UsualPlans) {
    this.#plans = plans;
  }

  get(name: string): Plan | undefined {
    const usual = this.#plans.get(name);
    return usual && (this.#bits[usual.index >> 3] as number) & (1 << (usual.index & 7)) ? usual.plan : undefined;
  }

  /** Takes a plan in, if it is the usual one for its key. */
  add(plan: Plan): boolean {
    const plans = this.#plans;
    const { kind, name, plain, term, field, scoped } = plan;
    const isKeyword = (kind === "id" || kind === "handled") && /^@?(?:id|type|context)$/.test(name) && !scoped;
    if (!isKeyword && !(plain && sameMeaning(term, plain.term))) return false;
    if (!plans.has(name) && plans.size < MOST_PLANS) plans.set(name, { plan, index: plans.size });
    const usual = plans.get(name);
    if (usual?.plan.kind !== kind || usual.plan.field !== field) return false;
    this.#bits[usual.index >> 3] = (this.#bits[usual.index >> 3] as number) | (1 << (usual.index & 7));
    return true;
  }
}
