import type { Command } from "commander";

interface InitOptions {
  readonly namespace?: string;
  readonly out?: string;
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented starter ontology")
    .argument("<name>", "the vocabulary's name, such as recipes")
    .option("--namespace <iri>", "what its terms' IRIs begin with (default: https://NAME.example/ns#)")
    .option("--out <file>", "the file to write, or - for standard output (default: NAME.ttl)")
    .action(async (argument: string, options: InitOptions): Promise<void> => {
      const { starterOntology, writeStarter } = await import("../generator/publish/starter.js");
      const name = argument.replace(/\.ttl$/i, "");
      const { namespace, out = `${name}.ttl` } = options;
      const ontology = starterOntology(name, namespace);
      if (out === "-") {
        process.stdout.write(ontology);
        return;
      }
      await writeStarter(out, ontology);
      console.error(`Wrote ${out}. Next: fedloom generate ${out} --out src/${name}`);
    });
}
