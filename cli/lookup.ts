import { type Command, InvalidArgumentError } from "commander";
import { readInput } from "./input.js";
import { refuseKeyText } from "./signature-arguments.js";

interface LookupFlags {
  readonly walk?: string | true;
  readonly limit?: number;
  readonly key?: string;
  readonly keyId?: string;
  readonly allowPrivateNetwork?: boolean;
}

export function countArgument(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

export function addLookup(program: Command): void {
  program
    .command("lookup")
    .description("fetch an actor or an object, and print it")
    .argument("<handle-or-url>", "such as @name@host")
    .option("--walk [property]", "print a collection's items, one a line: the object's own, or its outbox's, say")
    .option("--limit <count>", "the most items to print", countArgument)
    .option("--key <file>", "sign the requests with this private key")
    .option("--key-id <url>", "where the key's public half is published")
    .option("--allow-private-network", "permit http and private addresses, for development")
    .action(async (target: string, flags: LookupFlags, command: Command): Promise<void> => {
      const { walk, limit, key, keyId, allowPrivateNetwork } = flags;
      if ((key === undefined) !== (keyId === undefined)) command.error("error: --key and --key-id go together");
      refuseKeyText(key, command);
      const { Client } = await import("../runtime/client/client.js");
      const { describeFound, linesOf, printObject } = await import("../runtime/client/report.js");
      const signer = key && keyId ? { keyId, key: await readInput(key) } : undefined;
      const client = new Client({ allowPrivateNetwork, signer });
      const found = await client.lookup(target);
      console.error(await describeFound(found, client));
      if (walk === undefined) console.log(printObject(found));
      else for await (const line of linesOf(found, walk === true ? undefined : walk, client, limit)) console.log(line);
    });
}
