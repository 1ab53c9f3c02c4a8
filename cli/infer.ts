import type { Command } from "commander";
import type { Skipped } from "../generator/infer/index.js";
import { printable } from "../runtime/model/printable.js";

const PAYLOADS_BETWEEN_REPORTS = 10_000;

function printProgress(payloads: number): void {
  if (payloads % PAYLOADS_BETWEEN_REPORTS === 0) console.error(`Read ${payloads} payloads…`);
}

function printSkipped({ file, line, code, message }: Skipped): void {
  console.error(printable(`${file}${line === undefined ? "" : `:${line}`}: skipped: ${message} [${code}]`));
}

export function addInfer(program: Command): void {
  program
    .command("infer")
    .description("print an ontology of the terms in some payloads that fedloom does not know")
    .argument("<file-or-folder...>", "JSON documents, JSON Lines or an account's outbox.json; a folder; or -")
    .requiredOption("--namespace <iri>", "the namespace for terms that no context declares")
    .action(async (paths: string[], { namespace }: { readonly namespace: string }): Promise<void> => {
      const { registry } = await import("../runtime/stock.js");
      const { infer } = await import("../generator/infer/index.js");
      (await import("../generator/infer/heap.js")).keepHeapSmall();
      const options = { registry, namespace, onPayload: printProgress, onSkipped: printSkipped };
      const { turtle, payloads, types, properties } = await infer(paths, options);
      process.stdout.write(turtle);
      console.error(`Payloads: ${payloads}. New types: ${types}. New properties: ${properties}.`);
    });
}
