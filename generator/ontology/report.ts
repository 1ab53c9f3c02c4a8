import type { Diagnostic, Place } from "../diagnostic.js";

/** What is wrong, where, and what to do about it. */
export interface Finding {
  readonly code: string;
  readonly message: string;
  readonly at?: Place | undefined;
  readonly term?: string | undefined;
  readonly suggestion?: string | undefined;
  /** Gathered findings list all their names, not only the first few. */
  readonly namesAll?: boolean;
}

const LISTED = 6;

/** `a, b and c`; a list much longer than `most` is cut short. */
export function listed(names: Iterable<string>, most: number = LISTED): string {
  const all = [...names];
  const shown = all.length > most + 1 ? [...all.slice(0, most), `${all.length - most} more`] : all;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** Collects a run's diagnostics. A large ontology repeats itself, so findings of one kind can be gathered into one. */
export class Report {
  readonly #single = new Map<string, Diagnostic>();
  readonly #gathered = new Map<string, { diagnostic: Diagnostic; names: Set<string>; most: number }>();

  add(severity: Diagnostic["severity"], finding: Finding): void {
    const diagnostic = diagnosticOf(severity, finding);
    this.#single.set(`${diagnostic.file}:${diagnostic.line}:${diagnostic.message}`, diagnostic);
  }

  /** Findings with the same message become one, at the place of the first, followed by all their names. */
  gather(severity: Diagnostic["severity"], finding: Finding, name: string): void {
    const group = this.#gathered.get(finding.message) ?? {
      diagnostic: diagnosticOf(severity, finding),
      names: new Set<string>(),
      most: finding.namesAll ? Number.POSITIVE_INFINITY : LISTED,
    };
    this.#gathered.set(finding.message, group);
    group.names.add(name);
  }

  diagnostics(): Diagnostic[] {
    const gathered = [...this.#gathered.values()].map(({ diagnostic, names, most }) => ({
      ...diagnostic,
      message: `${diagnostic.message}: ${listed(names, most)}.`,
    }));
    return [...gathered, ...this.#single.values()];
  }
}

function diagnosticOf(severity: Diagnostic["severity"], { at, namesAll: _namesAll, ...finding }: Finding): Diagnostic {
  return { severity, ...finding, file: at?.file, line: at?.line };
}
