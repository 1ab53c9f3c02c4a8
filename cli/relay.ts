import type { Command } from "commander";
import type { Relay, Relays } from "../runtime/instance/index.js";
import type { ServiceOptions } from "../runtime/node/service.js";
import { withServerOptions } from "./server-options.js";

/** Gives its result twice: as data, and as lines of text. */
type Action = (relays: Relays, url: string) => Promise<[object, readonly string[]]>;

function describe({ url, protocol, state }: Relay): string {
  return `${url}\t${protocol}\t${state}`;
}

function define(command: Command, description: string, action: Action): void {
  withServerOptions(command.description(description))
    .option("--allow-private-network", "permit http and loopback or private peers, for development")
    .option("--json", "print JSON")
    .action(async (): Promise<void> => {
      const options = command.opts<ServiceOptions & { readonly json?: boolean }>();
      const { withActor } = await import("../runtime/node/service.js");
      // A running server or worker delivers what this queues.
      const settings = { ...options, queue: "direct", create: false };
      const [data, lines] = await withActor(settings, ({ actor }) => action(actor.relays, command.args[0] ?? ""));
      if (options.json || lines.length > 0) console.log(options.json ? JSON.stringify(data) : lines.join("\n"));
    });
}

export function addRelay(program: Command): void {
  const relay = program.command("relay").description("exchange public posts through relays");

  define(
    relay.command("join <url>"),
    "join a Mastodon relay by its inbox, or a LitePub one by its actor",
    async (relays, url) => {
      const joined = await relays.join(url);
      return [joined, [describe(joined)]];
    },
  );

  define(relay.command("leave <url>"), "leave a relay", async (relays, url) => {
    const left = await relays.leave(url);
    return [{ left }, [left ? `Left ${url}.` : `${url} was not on the list.`]];
  });

  define(relay.command("list"), "print each relay, and whether it has accepted", async (relays) => {
    const all = await relays.list();
    return [all, all.map(describe)];
  });
}
