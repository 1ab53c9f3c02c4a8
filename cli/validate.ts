import type { Command } from "commander";
import { renderProblem } from "../runtime/inspect/render.js";
import type { FedloomError } from "../runtime/model/errors.js";
import type { Problem } from "../runtime/model/validate/problem.js";
import { readInput } from "./input.js";
import { registryWith, vocabularyOption } from "./vocabulary-option.js";

interface Options {
  readonly json?: boolean;
  readonly vocabulary?: string[];
}

/** One file that cannot be read should not hide the problems of the others. */
function unreadable({ code, message }: FedloomError): Problem[] {
  return [{ severity: "error", code, path: "$", message }];
}

export function addValidate(program: Command): void {
  program
    .command("validate")
    .description("list what is wrong with payloads; errors fail, warnings do not")
    .argument("<file...>", "JSON documents, or - for standard input")
    .option("--json", "print the problems as a JSON array")
    .addOption(vocabularyOption())
    .action(async (files: string[], { json, vocabulary }: Options): Promise<void> => {
      const { validate } = await registryWith(vocabulary);
      const problems: (Problem & { file: string })[] = [];
      for (const file of files) {
        for (const problem of await readInput(file).then(validate, unreadable)) problems.push({ file, ...problem });
      }
      if (json) console.log(JSON.stringify(problems, undefined, 2));
      else for (const problem of problems) console.log(renderProblem(problem.file, problem));
      const errors = problems.filter(({ severity }) => severity === "error").length;
      console.error(`Files: ${files.length}. Errors: ${errors}. Warnings: ${problems.length - errors}.`);
      if (errors > 0) process.exitCode = 1;
    });
}
