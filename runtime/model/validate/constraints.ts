import { constraintsFrom, Inspection, type Step, type Violation } from "../constraints/inspection.js";
import type { BundledConstraints } from "../constraints/required.js";
import type { TermDefinition } from "../definitions.js";
import type { NodeRules } from "../read/node-rules.js";
import { areDisjoint } from "../type-info.js";
import { isObject, type Members, own } from "../value.js";
import { itemsAt, pathTo, type Report } from "./problem.js";

/** A node of a document, with what the reader made of it. */
export interface ReadNode {
  readonly json: Members;
  readonly value: Members;
  readonly rules: NodeRules;
}

type Definer = TermDefinition["constraints"];

/** The constraints that extensions put on a node: by its types, and by the properties that it has. */
function definersOf({ json, rules }: ReadNode): Definer[] {
  const { types } = rules.scope.cache.dictionary;
  // An extension that constrains `as:Object` defines it again, and the bundled subtypes do not descend from that.
  const redefined = rules.info.lineage.flatMap(({ iri }) => types.get(iri)?.type ?? []);
  const lineage = [...rules.info.lineage, ...redefined.filter(({ iri }) => iri in rules.info.brand)];
  return [
    ...lineage.map(({ definition }) => definition.constraints),
    ...Object.keys(json).map((name) => rules.forKey(name).field?.definition.constraints),
  ];
}

function violationsOf(value: Members, definers: readonly Definer[]): Violation[] {
  const violations: Violation[] = [];
  for (const define of new Set(definers)) if (define) constraintsFrom(define).check(value, new Inspection(violations));
  return violations;
}

/** The path of each object in a document. */
function pathsIn(json: unknown, path: string, paths: Map<unknown, string>): Map<unknown, string> {
  if (typeof json !== "object" || json === null || paths.has(json)) return paths;
  paths.set(json, path);
  for (const [key, member] of Array.isArray(json) ? json.entries() : Object.entries(json)) {
    if (key !== "@context") pathsIn(member, pathTo(path, key), paths);
  }
  return paths;
}

/** Turns the way to a fault in a value into its path in the document, whose names and arrays may differ. */
function locator(nodes: readonly ReadNode[]): (node: ReadNode, steps: readonly Step[]) => string {
  const paths = pathsIn(nodes.at(-1)?.json, "$", new Map());
  const byValue = new Map<unknown, ReadNode>(nodes.map((node) => [node.value, node]));
  return function locate({ json, value, rules }, [key, ...rest]): string {
    const base = paths.get(json) ?? "$";
    if (typeof key !== "string") return base;
    const name = Object.keys(json).find((each) => rules.forKey(each).key === key);
    const path = pathTo(base, name ?? rules.info.fields.get(key)?.term.name ?? key);
    const [position] = rest;
    const item = typeof position === "number" ? (value[key] as unknown[])[position] : own(value, key);
    const embedded = byValue.get(item);
    if (embedded) return locate(embedded, typeof position === "number" ? rest.slice(1) : rest);
    if (name === undefined || position === undefined) return path;
    if (typeof position === "string") return isObject(json[name]) ? pathTo(path, position) : path;
    // The reader skips nulls and what it cannot read, so an item may stand later in the document than in the value.
    const items = itemsAt(json[name], path);
    return (items[position]?.[0] === item ? items[position] : items.find(([each]) => each === item))?.[1] ?? path;
  };
}

/** Reports what breaks a constraint. The root is the last of the nodes. */
export function checkConstraints(report: Report, nodes: readonly ReadNode[], bundled: BundledConstraints): void {
  // A value that is wrong for its property was reported as that, and one reason is enough.
  const wrong = report.problems.filter(({ code }) => code === "wrong-value" || code === "too-many-values");
  const faulty = new Set(wrong.map(({ path }) => path));
  const said = new Set<string>();
  let locate: ReturnType<typeof locator> | undefined;

  function check(node: ReadNode, definers: readonly Definer[], severity: "error" | "warning"): void {
    for (const { code, steps, message } of violationsOf(node.value, definers)) {
      locate ??= locator(nodes);
      const path = locate(node, steps);
      if (!faulty.has(path) && !said.has(path + message)) report[severity](code, path, message);
      said.add(path + message);
    }
  }

  const root = nodes.at(-1) as ReadNode;
  for (const node of [root, ...nodes.slice(0, -1)]) check(node, definersOf(node), "error");
  // Activity Streams allows what ActivityPub does not, and neither asks anything of an embedded activity.
  const required = root.rules.info.lineage.map(({ iri }) => own(bundled, iri));
  if (!areDisjoint(root.rules.info, root.rules.info)) check(root, required, "warning");
}
