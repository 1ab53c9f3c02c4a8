import { type Command, Option } from "commander";
import type { NewAccountOptions } from "../runtime/node/accounts.js";
import type { ServiceOptions } from "../runtime/node/service.js";
import { withServerOptions } from "./server-options.js";

type WithJson<Options> = Options & { readonly json?: boolean };

const TYPES: readonly NewAccountOptions["type"][] = ["Person", "Service", "Group", "Organization", "Application"];

export function addActor(program: Command): void {
  const actor = program.command("actor").description("manage a server's accounts");

  withServerOptions(actor.command("add").description("make an account, and print its URLs and its bearer token"))
    .argument("<name>", "the user name, as in @name@host")
    .option("--display-name <text>", "the name that people see")
    .addOption(new Option("--type <type>", "the kind of actor; a bot is a Service").choices(TYPES).default("Person"))
    .option("--json", "print { id, inbox, outbox, token }")
    .action(async (name: string, options: WithJson<NewAccountOptions>): Promise<void> => {
      const { addAccount } = await import("../runtime/node/accounts.js");
      const account = await addAccount(name, options);
      const lines = Object.entries(account).map(([key, value]) => `${key.padEnd(7)}${value}`);
      console.log(options.json ? JSON.stringify(account) : lines.join("\n"));
      if (!options.json) console.error("Keep the token: only its hash is stored.");
    });

  withServerOptions(actor.command("list").description("print each account's handle and id"))
    .option("--json", "print an array of { id, handle, inbox, outbox, followers }")
    .action(async (options: WithJson<ServiceOptions>): Promise<void> => {
      const { listAccounts } = await import("../runtime/node/accounts.js");
      const accounts = await listAccounts(options);
      if (options.json) console.log(JSON.stringify(accounts));
      else for (const { handle, id } of accounts) console.log(`@${handle}\t${id}`);
    });

  withServerOptions(actor.command("token").description("print a new bearer token for an account, and void the old one"))
    .argument("<name>", "the user name")
    .action(async (name: string, options: ServiceOptions): Promise<void> => {
      const { renewToken } = await import("../runtime/node/accounts.js");
      console.log(await renewToken(name, options));
    });

  withServerOptions(actor.command("rotate-keys").description("give an account new keys, and tell its followers"))
    .argument("<name>", "the user name")
    .action(async (name: string, options: ServiceOptions): Promise<void> => {
      const { rotateKeys } = await import("../runtime/node/accounts.js");
      await rotateKeys(name, options);
      console.log(`${name} has new keys. A running server or worker will tell the followers.`);
    });

  withServerOptions(
    actor.command("remove").description("delete an account and its posts for good, and tell other servers"),
  )
    .argument("<name>", "the user name")
    .action(async (name: string, options: ServiceOptions): Promise<void> => {
      const { removeAccount } = await import("../runtime/node/accounts.js");
      await removeAccount(name, options);
      console.log(`${name} is deleted. A running server or worker will tell other servers, and then drop its keys.`);
    });
}
