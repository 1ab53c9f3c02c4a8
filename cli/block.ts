import type { Command } from "commander";
import type { DomainBlocks } from "../runtime/instance/index.js";
import { readInput } from "./input.js";
import { databaseOption } from "./server-options.js";

interface BlockFlags {
  readonly db: string;
  readonly json?: boolean;
}

/** Gives its result twice: as data, and as lines of text. */
type Action = (blocks: DomainBlocks, args: readonly string[]) => Promise<[object, readonly string[]]>;

const SKIPPED = { "not-suspended": "its severity is not suspend", obfuscated: "part of its name is hidden" } as const;

function define(command: Command, description: string, action: Action): void {
  command
    .description(description)
    .addOption(databaseOption())
    .option("--json", "print JSON")
    .action(async (): Promise<void> => {
      const { db, json } = command.opts<BlockFlags>();
      const { openDatabase } = await import("../runtime/storage/open.js");
      const { StoredDomainBlocks } = await import("../runtime/instance/upkeep/domain-blocks.js");
      const database = await openDatabase(db, { create: false });
      const [data, lines] = await action(new StoredDomainBlocks(database), command.args).finally(() =>
        database.close(),
      );
      if (json || lines.length > 0) console.log(json ? JSON.stringify(data, null, 2) : lines.join("\n"));
    });
}

export function addBlock(program: Command): void {
  const block = program.command("block").description("shut other servers out");

  define(block.command("add <domain>"), "block a domain and its subdomains", async (blocks, [domain = ""]) => {
    const added = await blocks.add(domain);
    return [{ added }, [added ? `Blocked ${domain}.` : `${domain} was blocked already.`]];
  });

  define(block.command("remove <domain>"), "lift a block", async (blocks, [domain = ""]) => {
    const removed = await blocks.remove(domain);
    return [{ removed }, [removed ? `Unblocked ${domain}.` : `${domain} was not on the list.`]];
  });

  define(block.command("list"), "print the blocked domains", async (blocks) => {
    const domains = await blocks.list();
    return [domains, domains];
  });

  define(block.command("import <file>"), "block what a CSV from Mastodon suspends", async (blocks, [file = ""]) => {
    const { decodeText } = await import("../runtime/model/text.js");
    const result = await blocks.importCsv(decodeText(await readInput(file)));
    const skipped = result.skipped.map(({ domain, reason }) => `Skipped ${domain}: ${SKIPPED[reason]}.`);
    return [result, [...skipped, `Newly blocked: ${result.added.length}. Skipped: ${skipped.length}.`]];
  });
}
