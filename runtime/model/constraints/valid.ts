import { FedloomError } from "../errors.js";
import type { AnyProperty } from "../property.js";
import type { AnyType, Properties, Type } from "../type.js";
import { typeInfoOf } from "../type-info.js";
import { type Problem, pathTo } from "../validate/problem.js";
import type { Resource } from "../value.js";
import { allOf, type Check, type Constraints, constraintsFrom, Inspection, type Violation } from "./inspection.js";
import { rangesCheck } from "./ranges.js";
import type { BundledConstraints } from "./required.js";
import type { Valid, ValidInput } from "./valid-types.js";

/** A type whose values must also meet its constraints. It stands wherever a type does. */
export interface ValidType<T extends Resource, Input> extends AnyType<Valid<T>> {
  /** The type without its constraints. */
  readonly plain: AnyType<T>;
  /** Makes a value as the plain type does, and throws an `InvalidValueError` unless that value is valid. */
  readonly create: (
    ...input: object extends ValidInput<T, Input> ? [input?: ValidInput<T, Input>] : [input: ValidInput<T, Input>]
  ) => Valid<T>;
  /** Why a value is not valid: each violation, with its code and its path in the value. */
  readonly violations: (value: Resource) => Problem[];
  /** Iterators and accessors, by field. */
  readonly properties: Properties<T, Input>;
}

/** `valid(Type).create` was given what breaks the type's constraints. */
export class InvalidValueError extends FedloomError<"invalid-value"> {
  override readonly name: string = "InvalidValueError";
  /** Each violation, with its code and its path in the value. */
  readonly problems: readonly Problem[];

  constructor(type: AnyType, problems: readonly Problem[]) {
    super("invalid-value", `This is no valid ${type.name}. ${problems.map(({ message }) => message).join(" ")}`);
    this.problems = problems;
  }
}

/** The extension's properties that a type has as fields. */
function extensionPropertiesOf(type: AnyType): AnyProperty[] {
  const { lineage, fields } = typeInfoOf(type);
  const properties = new Set(lineage.flatMap(({ definition }) => definition.properties?.() ?? []));
  return [...properties].filter(({ fields: [field] }) => field && !field.bundled && fields.get(field.key) === field);
}

function problemsOf(violations: readonly Violation[]): Problem[] {
  const problems = new Map<string, Problem>();
  for (const { code, steps, message } of violations) {
    const path = steps.reduce<string>(pathTo, "$");
    // A value outside its property's range breaks whatever narrows that range too, and one reason is enough.
    if (code === "wrong-value" && [...problems.values()].some((problem) => problem.path === path)) continue;
    problems.set(`${path} ${message}`, { severity: "error", code, path, message });
  }
  return [...problems.values()];
}

/** Makes and remembers the valid form of each type. */
export class ValidTypes {
  readonly #bundled: BundledConstraints;
  readonly #checks: WeakMap<AnyType, Check> = new WeakMap();
  readonly #types: WeakMap<AnyType, AnyType> = new WeakMap();

  constructor(bundled: BundledConstraints) {
    this.#bundled = bundled;
  }

  of<T extends Resource, Input>(type: Type<T, Input>): ValidType<T, Input> {
    const plain = (type.plain ?? type) as Type<T, Input>;
    if (!this.#types.has(plain)) this.#types.set(plain, this.#make(plain));
    return this.#types.get(plain) as ValidType<T, Input>;
  }

  /** Those of the type, of its ancestors, and of its properties. */
  #constraintsOf(type: AnyType): Constraints[] {
    const ofTypes = typeInfoOf(type).lineage.map(({ iri, bundled, definition }) =>
      bundled ? this.#bundled[iri] : definition.constraints,
    );
    const ofProperties = extensionPropertiesOf(type).map(({ definition }) => definition.constraints);
    return [...ofTypes, ...ofProperties].filter((define) => define !== undefined).map(constraintsFrom);
  }

  readonly #checkOf = (type: AnyType): Check => {
    let check = this.#checks.get(type);
    if (check === undefined) {
      const stated = this.#constraintsOf(type).map((constraints) => constraints.check);
      const properties = extensionPropertiesOf(type);
      check = allOf(properties.length > 0 ? [...stated, rangesCheck(properties)] : stated);
      this.#checks.set(type, check);
    }
    return check;
  };

  /** The type, and each that its constraints and ranges lead to. */
  #typesBehind(type: AnyType): AnyType[] {
    const found = new Set([type]);
    for (const each of found) {
      const named = this.#constraintsOf(each).flatMap(({ types = [] }) => types);
      const ranges = extensionPropertiesOf(each).flatMap(({ definition }) => definition.rangeTypes?.() ?? []);
      for (const other of [...named, ...ranges]) found.add(other);
    }
    return [...found];
  }

  #make<T extends Resource, Input>(plain: Type<T, Input>): ValidType<T, Input> {
    const { iri, name, definition, bundled } = plain;
    let check: Check | undefined;
    const passes = (value: unknown, violations?: Violation[]): boolean => {
      check ??= this.#checkOf(plain);
      return check(value, new Inspection(violations, this.#checkOf));
    };
    const violations = (value: Resource): Problem[] => {
      const found: Violation[] = [];
      if (plain.is(value)) passes(value, found);
      else found.push({ code: "wrong-type", steps: ["type"], message: `The type must be ${name} or a subtype.` });
      return problemsOf(found);
    };
    const type: ValidType<T, Input> = {
      iri,
      name,
      definition,
      bundled,
      plain,
      needs: () => this.#typesBehind(plain),
      get parents() {
        return plain.parents;
      },
      get properties() {
        return plain.properties;
      },
      is: (value): value is Valid<T> => plain.is(value) && passes(value),
      create(...[input]) {
        const value = plain.create(input as Input);
        if (type.is(value)) return value;
        throw new InvalidValueError(plain, violations(value));
      },
      violations,
      // It counts as a subtype of the plain type, so that a resolver tries it first.
      extends: (other) => other === plain || plain.extends(other),
      isOrExtends: plain.isOrExtends,
      isExtendedBy: plain.isExtendedBy,
      isDisjointWith: plain.isDisjointWith,
    };
    return type;
  }
}
