import type { ValidType } from "./model/constraints/valid.js";
import { DEFAULT_LIMITS } from "./model/limits.js";
import { codecOf, type Registry, registryFor } from "./model/registry.js";
import type { AnyType } from "./model/type.js";
import { type Problem, quote } from "./model/validate/problem.js";
import { validateDocument } from "./model/validate/validate.js";
import { type Resource, toArray } from "./model/value.js";
import { registry as stock } from "./stock.js";

interface Issue {
  readonly message: string;
  readonly path: readonly (string | number)[];
  /** The code that `validate` gives the problem, or `wrong-type`. */
  readonly code: string;
}

type Result<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A validator that libraries such as tRPC and Hono take: version 1 of Standard Schema. */
export interface StandardSchema<T> {
  /** What such a library calls. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: "fedloom";
    /** Takes what `parse` takes. It is synchronous, and never throws for bad input. */
    readonly validate: (input: unknown) => Result<T>;
    /** For type inference alone. */
    readonly types?: { readonly input: unknown; readonly output: T } | undefined;
  };
}

/** A path such as `$.tag[0]["@type"]` becomes its keys. */
function issueOf({ code, message, path }: Problem): Issue {
  const steps = path.matchAll(/\.(\w+)|\[(\d+|"(?:[^"\\]|\\.)*")\]/g);
  return { code, message, path: Array.from(steps, ([, name, json = ""]) => name ?? JSON.parse(json)) };
}

function isError({ severity }: Problem): boolean {
  return severity === "error";
}

/** Why a value of the plain type is not valid, with paths in the document where `validate` has them. */
function violationsOf(type: AnyType, value: Resource, problems: readonly Problem[]): readonly Problem[] {
  return problems.some(isError) ? problems.filter(isError) : (type as ValidType<Resource, object>).violations(value);
}

/**
 * Makes a Standard Schema of a type. It accepts a well-formed document of that type, or of a subtype, and yields the
 * parsed value. For `valid(Type)` the value must meet the constraints too. An extension's type is added to a copy of
 * the registry if that lacks it.
 */
export function standardSchema<T extends Resource>(type: AnyType<T>, registry: Registry = stock): StandardSchema<T> {
  let known: Registry | undefined;
  const validate = (input: unknown): Result<T> => {
    known ??= registryFor(type, registry);
    const errors = validateDocument(codecOf(known), input, DEFAULT_LIMITS).filter(isError);
    // Whoever mends a document wants all of its faults at once, those against the constraints too.
    if (errors.length > 0)
      return { issues: (type.plain ? known.validate(input).filter(isError) : errors).map(issueOf) };
    const value = known.parse(input);
    if (type.is(value)) return { value };
    if (type.plain?.is(value)) return { issues: violationsOf(type, value, known.validate(input)).map(issueOf) };
    const found = toArray(value.type).map(quote).join(", ") || "none";
    const message = `The type should be ${type.name} (${type.iri}) or a subtype, but is ${found}.`;
    return { issues: [{ code: "wrong-type", message, path: ["type"] }] };
  };
  return { "~standard": { version: 1, vendor: "fedloom", validate } };
}
