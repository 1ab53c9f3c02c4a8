import { type Command, InvalidArgumentError, Option } from "commander";
import { formatDiagnostic } from "../generator/diagnostic.js";
import type { ContextClient, GenerateOptions, GenerateResult, Progress } from "../generator/index.js";

/** The flags of `fedloom generate`. */
export interface GenerateFlags extends Omit<GenerateOptions, "fetchContexts" | "contexts"> {
  readonly context?: Readonly<Record<string, string>>;
  readonly watch?: boolean;
  readonly fetchContexts?: boolean;
  readonly allowPrivateNetwork?: boolean;
}

const STAGES: Readonly<Record<Progress["stage"], (count: number) => string>> = {
  reading: () => "Reading…",
  linking: (count) => `Linking ${count} statements…`,
  emitting: (count) => `Emitting ${count} terms…`,
  publishing: (count) => `Describing ${count} terms…`,
  writing: (count) => `Writing ${count} files…`,
};

/** A run stays quiet unless it proves to be large. */
function progressPrinter(): (progress: Progress) => void {
  let large = false;
  return ({ stage, count = 0 }) => {
    large = stage !== "reading" && (large || count >= (stage === "linking" ? 4000 : 500));
    if (large) console.error(STAGES[stage](count));
  };
}

function nonEmpty(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("It is empty.");
  return text;
}

function byteCount(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError("Give a whole number of bytes, such as 100000000.");
  return Number(text);
}

function addNames(text: string, names: readonly string[] = []): string[] {
  return [...names, ...text.split(",").map((name) => nonEmpty(name).trim())];
}

function addRenames(text: string, renames: Readonly<Record<string, string>> = {}): Record<string, string> {
  const pairs = text.split(/,(?=[^=]*=)/).map((pair) => {
    const [, term, name] = /^(.+)=([^=]+)$/.exec(pair.trim()) ?? [];
    if (name === undefined) throw new InvalidArgumentError("Write it as TERM=NAME, such as Update=GardenUpdate.");
    return [term, name];
  });
  return { ...renames, ...Object.fromEntries(pairs) };
}

/** A URL may have `=` in its query, and a file's name seldom has one, so the last divides them. */
function addContext(text: string, contexts: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, url = "", file = ""] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (!URL.canParse(url))
    throw new InvalidArgumentError("Write it as URL=FILE, such as https://example.com/v1=v1.jsonld.");
  if ((contexts[url] ?? file) !== file) throw new InvalidArgumentError(`That URL already serves ${contexts[url]}.`);
  return { ...contexts, [url]: file };
}

function counted({ length }: readonly unknown[], one: string, many: string): string {
  return `${length} ${length === 1 ? one : many}`;
}

function print({ ok, diagnostics, changed, types, properties }: GenerateResult, { out, check }: GenerateFlags): void {
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const terms = `${counted(types, "type", "types")} and ${counted(properties, "property", "properties")}`;
  if (ok) console.error(changed.length === 0 ? `${out} is up to date, with ${terms}.` : `Wrote ${terms} to ${out}.`);
  else if (!check) console.error(`${counted(errors, "error", "errors")}; nothing was written.`);
}

async function contextClient({
  fetchContexts,
  allowPrivateNetwork,
}: GenerateFlags): Promise<ContextClient | undefined> {
  if (!fetchContexts) return undefined;
  const { Client } = await import("../runtime/client/client.js");
  return new Client({ allowPrivateNetwork });
}

export async function generateOptionsOf(flags: GenerateFlags): Promise<GenerateOptions> {
  return {
    ...flags,
    contexts: flags.context,
    fetchContexts: await contextClient(flags),
    onProgress: progressPrinter(),
  };
}

export function addGenerate(program: Command): void {
  program
    .command("generate")
    .description("generate typed TypeScript from a vocabulary's definition")
    .argument("[definition...]", "OWL or RDFS in any syntax, a JSON-LD context or an astool file; a folder; or -")
    .requiredOption("--out <dir>", "the folder for the module", nonEmpty)
    .option(
      "--context <URL=FILE>",
      "a JSON-LD context as a definition, and the URL that serves it (repeatable)",
      addContext,
    )
    .option("--check", "write nothing, and fail if the output is stale")
    .addOption(new Option("--watch", "generate again whenever a definition changes").conflicts("check"))
    .option("--docs <dir>", "also write the files to host at the vocabulary's namespace", nonEmpty)
    .option(
      "--with <dir>",
      "build on the extension generated in this folder (repeatable)",
      (dir, dirs: string[] = []) => [...dirs, dir],
    )
    .option("--only <Type,...>", "generate only these terms and what they need", addNames)
    .option("--name <name>", "the vocabulary's name, and its prefix", nonEmpty)
    .option("--rename <TERM=NAME>", "choose a term's name in TypeScript (repeatable)", addRenames)
    .option("--base <iri>", "resolve relative IRIs against this one")
    .option("--max-bytes <count>", "the most that the definitions may have together (default: 32 MiB)", byteCount)
    .option("--fetch-contexts", "download the JSON-LD contexts that are neither bundled nor given")
    .option("--allow-private-network", "let --fetch-contexts use http and private addresses, for development")
    .action(async (definitions: string[], given: GenerateFlags, command: Command): Promise<void> => {
      const files = [...definitions, ...Object.values(given.context ?? {})];
      if (files.length === 0) command.error("error: missing required argument 'definition'");
      if (given.watch && files.includes("-")) command.error("error: --watch cannot watch standard input");
      const { generate, watch } = await import("../generator/index.js");
      const options = await generateOptionsOf(given);
      for await (const result of given.watch ? watch(definitions, options) : [generate(definitions, options)]) {
        print(result, given);
        if (given.watch) console.error("Watching for changes…");
        else if (!result.ok) process.exitCode = 1;
      }
    });
}
