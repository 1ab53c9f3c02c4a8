import { resolve } from "node:path";
import { FedloomError } from "../../runtime/model/errors.js";
import { type Diagnostic, hasErrors } from "../diagnostic.js";
import { listed } from "../ontology/report.js";
import { applyPlans } from "./apply.js";
import type { OutputFile } from "./output.js";
import { type Plan, planFolder } from "./plan.js";

export interface Output {
  readonly folder: string;
  readonly files: readonly OutputFile[];
}

export interface WriteResult {
  /** The files that were written or removed; with `check`, those that would have been. */
  readonly changed: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Outputs that share a folder share its manifest too. */
function merged(outputs: readonly Output[]): Output[] {
  const byFolder = new Map<string, Output>();
  for (const { folder, files } of outputs) {
    const all = [...(byFolder.get(resolve(folder))?.files ?? []), ...files];
    byFolder.set(resolve(folder), { folder, files: [...new Map(all.map((file) => [file.path, file])).values()] });
  }
  return [...byFolder.values()];
}

function staleness({ folder }: Output, plan: Plan): Diagnostic[] {
  const message = `The output is stale: ${listed(changesOf(plan))} would change.`;
  const suggestion = "Run the same command without --check.";
  return changesOf(plan).length === 0
    ? []
    : [{ severity: "error", code: "stale-output", file: folder, message, suggestion }];
}

function changesOf({ write, remove }: Plan): string[] {
  return [...write.map(({ path }) => path), ...remove];
}

/** Brings folders up to date, all or none; with `check`, reports those that are not. */
export async function writeOutputs(given: readonly Output[], check: boolean): Promise<WriteResult> {
  try {
    const outputs = merged(given);
    const plans = await Promise.all(outputs.map(({ folder, files }) => planFolder(folder, files)));
    const changed = plans.flatMap(changesOf);
    if (check)
      return { changed, diagnostics: outputs.flatMap((output, index) => staleness(output, plans[index] as Plan)) };
    const diagnostics = plans.flatMap((plan) => plan.diagnostics);
    if (hasErrors(diagnostics)) return { changed: [], diagnostics };
    await applyPlans(plans);
    return { changed, diagnostics };
  } catch (error) {
    if (!(error instanceof FedloomError)) throw error;
    return { changed: [], diagnostics: [{ severity: "error", code: error.code, message: error.message }] };
  }
}
