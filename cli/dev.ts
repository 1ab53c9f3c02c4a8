import { Command } from "commander";
import type { Generation } from "../dev/watch/vocabularies.js";
import { addGenerate, type GenerateFlags, generateOptionsOf } from "./generate.js";
import { toPort } from "./serve.js";

/** Reads the arguments of a `fedloom generate` as that command does, without running it. */
async function generationOf(args: readonly string[]): Promise<Generation | undefined> {
  const program = new Command().exitOverride().configureOutput({ writeOut() {}, writeErr() {} });
  addGenerate(program);
  let generation: Generation | undefined;
  program.commands[0]?.action(async (definitions: string[], flags: GenerateFlags): Promise<void> => {
    const writesFromFiles = !flags.check && !definitions.includes("-");
    if (writesFromFiles) generation = { definitions, options: await generateOptionsOf(flags) };
  });
  // A script may use what only a shell understands. Its folder is then treated as one that no script names.
  await program.parseAsync(["generate", ...args], { from: "user" }).catch(() => {});
  return generation;
}

export function addDev(program: Command): void {
  program
    .command("dev")
    .description("run your application beside a second server, with a page that shows them federate")
    .option("--app <module>", "the application, in TypeScript or JavaScript (default: app.ts or src/app.ts)")
    .option("--port <number>", "the page's port; the two servers take the next two", toPort, 4400)
    .action(async (flags: { readonly app?: string; readonly port: number }): Promise<void> => {
      const { dev } = await import("../dev/index.js");
      const { scriptedArguments } = await import("../dev/watch/vocabularies.js");
      const generations = await Promise.all(scriptedArguments().map(generationOf));
      // Of several scripts for one folder, such as one with --watch and one without, the last is enough.
      const byFolder = new Map(generations.flatMap((each) => (each ? [[each.options.out, each] as const] : [])));
      await dev({ ...flags, scripted: [...byFolder.values()] });
    });
}
