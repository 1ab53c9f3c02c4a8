import { type Command, Option } from "commander";
import { isTypeScript } from "../dev/typescript/compiler.js";
import { LOG_LEVELS } from "../runtime/node/log.js";

export function databaseOption(): Option {
  return new Option("--db <file-or-url>", "a SQLite file, or a postgres:// URL")
    .env("FEDLOOM_DB")
    .default("fedloom.db");
}

/** An app module may be TypeScript, which Node alone runs only in part, or not at all. */
async function prepareForApp(_parent: Command, command: Command): Promise<void> {
  if (!isTypeScript(command.opts<{ app?: string }>().app ?? "")) return;
  const { enableTypeScript } = await import("../dev/typescript/enable.js");
  enableTypeScript();
}

/** The flags that say which server a command is about. */
export function withServerOptions(command: Command): Command {
  const origin = new Option("--origin <url>", "where the world reaches the server, such as https://example.com");
  return command
    .addOption(origin.env("FEDLOOM_ORIGIN").makeOptionMandatory())
    .addOption(
      new Option("--handle-host <host>", "the host in handles, if it is not the origin's").env("FEDLOOM_HANDLE_HOST"),
    )
    .addOption(databaseOption())
    .option("--app <module>", "a module with callbacks, vocabularies and options")
    .hook("preAction", prepareForApp);
}

/** The flags of a process that runs until it is stopped. */
export function withServiceOptions(command: Command): Command {
  const queue = new Option("--queue <url>", "redis://… or postgres://… for BullMQ, or direct (default: by --db)");
  return withServerOptions(command)
    .addOption(queue.env("FEDLOOM_QUEUE"))
    .option("--allow-private-network", "permit http and loopback or private peers, for development")
    .addOption(new Option("--log <format>", "how log lines are written").choices(["text", "json"]).default("text"))
    .addOption(new Option("--log-level <level>", "the least that is logged").choices(LOG_LEVELS).default("info"));
}
