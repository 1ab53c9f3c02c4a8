import { type Command, Option } from "commander";
import { LOG_LEVELS } from "../runtime/node/log.js";

export function databaseOption(): Option {
  return new Option("--db <file-or-url>", "a SQLite file, or a postgres:// URL")
    .env("FEDLOOM_DB")
    .default("fedloom.db");
}

/** The flags that say which server a command is about. */
export function withServerOptions(command: Command): Command {
  const origin = new Option("--origin <url>", "where the world reaches the server, such as https://example.com");
  return command
    .addOption(origin.env("FEDLOOM_ORIGIN").makeOptionMandatory())
    .addOption(databaseOption())
    .option("--app <module>", "a module with callbacks, vocabularies and options");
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
