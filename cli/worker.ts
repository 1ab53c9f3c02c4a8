import type { Command } from "commander";
import type { WorkerServiceOptions } from "../runtime/node/worker.js";
import { withServiceOptions } from "./server-options.js";

export function addWorker(program: Command): void {
  const command = withServiceOptions(
    program.command("worker").description("send a server's deliveries, and serve nothing"),
  )
    .addHelpText("after", "\nWithout --origin, it is that of the newest account.")
    .action(async (options: WorkerServiceOptions): Promise<void> => {
      const { work } = await import("../runtime/node/worker.js");
      await work(options);
    });
  command.options.find(({ long }) => long === "--origin")?.makeOptionMandatory(false);
}
