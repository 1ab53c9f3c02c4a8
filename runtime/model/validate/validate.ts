import { type Codec, decodePayload, type Payload } from "../codec.js";
import type { BundledConstraints } from "../constraints/required.js";
import { FedloomError } from "../errors.js";
import type { Limits } from "../limits.js";
import type { NodeRules } from "../read/node-rules.js";
import { AS } from "../term.js";
import type { Members } from "../value.js";
import { checkConstraints, type ReadNode } from "./constraints.js";
import { NodeChecker } from "./node.js";
import { type Problem, Report } from "./problem.js";

function checkRoot(report: Report, json: Members, { scope, type }: NodeRules): void {
  const { context } = scope;
  if (json["@context"] === undefined || json["@context"] === null) {
    report.warning("missing-context", "$", "There is no @context. Activity Streams is assumed.");
  } else if (!context.hasSupplied && !["Note", "actor"].some((name) => context.term(name)?.iri === AS + name)) {
    const isElsewhere = context.vocab !== undefined && !context.vocab.startsWith(AS.slice(0, -1));
    const message = "The @context does not include Activity Streams.";
    report[isElsewhere ? "error" : "warning"]("foreign-context", '$["@context"]', message);
  }
  if (type === undefined) report.warning("missing-type", "$", "The document has no type.");
}

/** Lists a document's problems. Without `bundled`, no constraint is checked, as befits a plain type. */
export function validateDocument(
  codec: Codec,
  payload: Payload,
  limits: Limits,
  bundled?: BundledConstraints,
): Problem[] {
  const report = new Report();
  const nodes: ReadNode[] = [];
  const observe = (json: Members, value: Members, rules: NodeRules): void => {
    nodes.push({ json, value, rules });
  };
  try {
    codec.read(decodePayload(payload, limits), { limits, observe });
    // The root is the last node to be finished.
    const { json, rules } = nodes.at(-1) as ReadNode;
    checkRoot(report, json, rules);
    const rulesByNode = new Map(nodes.map((node) => [node.json, node.rules]));
    new NodeChecker(report, rulesByNode, limits).check(json, rules, "$");
    if (bundled) checkConstraints(report, nodes, bundled);
  } catch (error) {
    if (!(error instanceof FedloomError)) throw error;
    report.error(error.code, "$", error.message);
  }
  return report.problems;
}
