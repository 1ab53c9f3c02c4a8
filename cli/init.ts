import type { Command } from "commander";

interface InitOptions {
  readonly namespace?: string;
  readonly out?: string;
  readonly app?: boolean;
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented starter ontology, and with --app an application that uses it")
    .argument("<name>", "the vocabulary's name, such as recipes")
    .option("--namespace <iri>", "what its terms' IRIs begin with (default: https://NAME.example/ns#)")
    .option("--out <file>", "the file to write, or - for standard output (default: NAME.ttl)")
    .option("--app", "also write its generated code, an application for `fedloom dev`, and a test")
    .action(async (argument: string, options: InitOptions, command: Command): Promise<void> => {
      if (options.app && options.out === "-") command.error("error: --app needs the ontology in a file");
      const { starterOntology, writeStarter } = await import("../generator/publish/starter.js");
      const name = argument.replace(/\.ttl$/i, "");
      const { namespace, out = `${name}.ttl` } = options;
      const ontology = starterOntology(name, namespace);
      if (out === "-") {
        process.stdout.write(ontology);
        return;
      }
      if (options.app) {
        const { writeApplication } = await import("../dev/starter/index.js");
        const written = await writeApplication({ name, file: out, ontology });
        console.error(`Wrote ${written.join(", ")}. Next: npx fedloom dev`);
        return;
      }
      await writeStarter(out, ontology);
      console.error(`Wrote ${out}. Next: fedloom generate ${out} --out src/${name}`);
    });
}
