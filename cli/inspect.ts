import type { Command } from "commander";
import { readInput } from "./input.js";
import { registryWith, vocabularyOption } from "./vocabulary-option.js";

interface Options {
  readonly json?: boolean;
  readonly vocabulary?: string[];
}

export function addInspect(program: Command): void {
  program
    .command("inspect")
    .description("show a payload as a typed tree, with its vocabularies and unknown terms")
    .argument("<file>", "a JSON document, or - for standard input")
    .option("--json", "print the tree as JSON")
    .addOption(vocabularyOption())
    .action(async (file: string, { json, vocabulary }: Options): Promise<void> => {
      const { parseJsonLd } = await import("../runtime/jsonld/index.js");
      const { outline } = await import("../runtime/inspect/outline.js");
      const { renderOutline } = await import("../runtime/inspect/render.js");
      const registry = await registryWith(vocabulary);
      const tree = outline(await parseJsonLd(await readInput(file), { registry }), registry);
      console.log(json ? JSON.stringify(tree, undefined, 2) : renderOutline(tree));
    });
}
