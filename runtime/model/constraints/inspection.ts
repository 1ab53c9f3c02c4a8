import type { Field } from "../field.js";
import type { AnyType } from "../type.js";
import { quote } from "../validate/problem.js";

/** A field's key, or a position among its values. */
export type Step = string | number;

/** One way in which a value breaks its constraints. */
export interface Violation {
  readonly code: string;
  /** The way from the inspected value to the fault. */
  readonly steps: readonly Step[];
  readonly message: string;
}

/** Whether a value meets some constraints. `field` is where it stands, which tells an IRI from a string. */
export type Check = (value: unknown, inspection: Inspection, field?: Field) => boolean;

/** What a type or a property demands of a value. */
export interface Constraints {
  readonly check: Check;
  /** The types that the constraints name, which a registry must know before a value can meet them. */
  readonly types?: readonly AnyType[];
}

/** Up to this many embedded objects, tables of verdicts cost more than they save. */
const FEW_OBJECTS = 16;

/** One pass over a value. It stops at the first fault, unless it has a list to gather violations in. */
export class Inspection {
  readonly violations: Violation[] | undefined;
  /** Gives the check for an embedded object of a type. Without it, embedded objects are the caller's to visit. */
  readonly #checkOfType: ((type: AnyType) => Check) | undefined;
  readonly #steps: Step[] = [];
  #quiet: Inspection | undefined;
  #visits = 0;
  #lastPassed: object | undefined;
  #lastCheck: Check | undefined;
  #verdicts: Map<Check, Map<unknown, boolean>> | undefined;

  constructor(violations?: Violation[], checkOfType?: (type: AnyType) => Check) {
    this.violations = violations;
    this.#checkOfType = checkOfType;
  }

  /** This inspection without its list, for trying an alternative whose failure is no fault by itself. */
  get quiet(): Inspection {
    if (this.violations === undefined) return this;
    this.#quiet ??= new Inspection(undefined, this.#checkOfType);
    return this.#quiet;
  }

  /** Moves into a field or one of its values, until `leave`. */
  enter(step: Step): void {
    if (this.violations) this.#steps.push(step);
  }

  leave(): void {
    if (this.violations) this.#steps.pop();
  }

  /** Notes a violation at the current place. The sentence is completed by what was found there. */
  fail(code: string, demand: string, found: unknown): false {
    if (this.violations === undefined) return false;
    const key = this.#steps.findLast((step) => typeof step === "string");
    const message = `${key === undefined ? "The value" : quote(key)} must ${demand}, not ${quote(found)}.`;
    this.violations.push({ code, steps: [...this.#steps], message });
    return false;
  }

  /** Whether an embedded object meets a type's constraints. The bundled requirements are not for embedded objects. */
  embedded(type: AnyType, value: object): boolean {
    return type.bundled || this.#checkOfType === undefined || this.once(this.#checkOfType(type), value);
  }

  /**
   * Runs a check on an embedded object. Constraints may lead to one object in several ways, so a deep document would
   * take exponential time if verdicts were not remembered. For the first few objects, the last verdict is enough.
   */
  once(check: Check, value: object): boolean {
    if (value === this.#lastPassed && check === this.#lastCheck) return true;
    if (++this.#visits > FEW_OBJECTS) return this.#remembering(check, value);
    if (!check(value, this)) return false;
    this.#lastPassed = value;
    this.#lastCheck = check;
    return true;
  }

  #remembering(check: Check, value: object): boolean {
    this.#verdicts ??= new Map();
    const verdicts = this.#verdicts.get(check) ?? new Map<unknown, boolean>();
    const known = verdicts.get(value);
    if (known !== undefined) return known;
    // An object that contains itself is taken to pass where it recurs.
    this.#verdicts.set(check, verdicts.set(value, true));
    const verdict = check(value, this);
    verdicts.set(value, verdict);
    return verdict;
  }
}

/** A check that passes if each of several does. */
export function allOf(checks: readonly Check[]): Check {
  if (checks.length === 1) return checks[0] as Check;
  return (value, inspection, field) => {
    let passed = true;
    for (const check of checks) {
      if (check(value, inspection, field)) continue;
      if (inspection.violations === undefined) return false;
      passed = false;
    }
    return passed;
  };
}

const built: WeakMap<() => Constraints, Constraints> = /*@__PURE__*/ new WeakMap();

/** The constraints that a descriptor states, built once. */
export function constraintsFrom(define: () => Constraints): Constraints {
  if (!built.has(define)) built.set(define, define());
  return built.get(define) as Constraints;
}
