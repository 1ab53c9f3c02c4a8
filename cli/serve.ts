import { type Command, InvalidArgumentError } from "commander";
import type { ServeOptions } from "../runtime/node/serve.js";
import { withServiceOptions } from "./server-options.js";

export function toPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}

function toHost(text: string): string {
  // Node takes an empty host for every address, which an unset shell variable must not bring about.
  if (text.trim() === "") throw new InvalidArgumentError("Give an address, such as 0.0.0.0 for all.");
  return text.replace(/^\[(.+)\]$/, "$1");
}

export function addServe(program: Command): void {
  withServiceOptions(program.command("serve").description("run an ActivityPub server"))
    .option("--port <number>", "the port to listen on; 0 takes a free one", toPort, 8080)
    .option("--host <address>", "the address to listen on", toHost, "127.0.0.1")
    .option("--signed-fetch", "serve actors and posts only to signed requests")
    .option("--no-worker", "leave deliveries and retries to `fedloom worker`")
    .action(async (options: ServeOptions): Promise<void> => {
      const { serve } = await import("../runtime/node/serve.js");
      await serve(options);
    });
}
