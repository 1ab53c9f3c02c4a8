/** One finding of `validate`. */
export interface Problem {
  /** An error breaks a specification. A warning is legal or readable, but some peers will trip on it. */
  readonly severity: "error" | "warning";
  /** Stable across releases. */
  readonly code: string;
  /** Where it is, as in `$.object.tag[0].href`. */
  readonly path: string;
  readonly message: string;
}

/** Gathers problems. */
export class Report {
  readonly problems: Problem[] = [];

  error(code: string, path: string, message: string): void {
    this.problems.push({ severity: "error", code, path, message });
  }

  warning(code: string, path: string, message: string): void {
    this.problems.push({ severity: "warning", code, path, message });
  }
}

export function pathTo(parent: string, key: string | number): string {
  return typeof key === "string" && /^[A-Za-z_]\w*$/.test(key)
    ? `${parent}.${key}`
    : `${parent}[${JSON.stringify(key)}]`;
}

/** Remote text for a message: short, and with control characters escaped. */
export function quote(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return JSON.stringify(typeof value === "string" && value.length > 80 ? `${value.slice(0, 77)}...` : value);
}

/** Each value of a member, with its path. */
export function itemsAt(content: unknown, path: string): [item: unknown, path: string][] {
  return Array.isArray(content) ? content.map((item, index) => [item, pathTo(path, index)]) : [[content, path]];
}
