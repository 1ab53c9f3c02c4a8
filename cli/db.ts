import type { Command } from "commander";

export function addDb(program: Command): void {
  program
    .command("db")
    .description("manage a server's database")
    .command("copy")
    .description("copy a stopped server, with its keys and pending deliveries, into an empty database")
    .argument("<from>", "a SQLite file, or a postgres:// URL")
    .argument("<to>", "the same")
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  fedloom db copy fedloom.db postgres://fedloom@localhost/fedloom")
    .action(async (from: string, to: string, { json }: { json?: boolean }): Promise<void> => {
      const { copyDatabase } = await import("../runtime/storage/copy.js");
      const { describeCopy } = await import("../runtime/storage/report.js");
      const copied = await copyDatabase(from, to);
      console.log(json ? JSON.stringify(copied, null, 2) : describeCopy(copied));
    });
}
