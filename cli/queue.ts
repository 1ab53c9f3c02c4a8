import { type Command, InvalidArgumentError } from "commander";
import type { DeliveryFilter, DeliveryStore } from "../runtime/pub/delivery/store.js";
import { databaseOption } from "./server-options.js";

interface QueueOptions extends DeliveryFilter {
  readonly db: string;
  readonly limit: number;
  readonly json?: boolean;
}

type Report = typeof import("../runtime/storage/report.js");
/** Gives its result twice: as data, and as text. */
type Action = (store: DeliveryStore, options: QueueOptions, report: Report) => Promise<[object, string]>;

function toLimit(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("A limit is a whole number above 0.");
}

function toHost(text: string): string {
  const url = URL.parse(text.includes("://") ? text : `https://${text}`);
  if (url?.host) return url.host;
  throw new InvalidArgumentError("Give a host as `fedloom queue` shows it, such as example.com.");
}

function define(command: Command, description: string, action: Action): Command {
  return command
    .description(description)
    .addOption(databaseOption())
    .option("--host <host>", "only deliveries to this host", toHost)
    .option("--activity <id>", "only deliveries of this activity")
    .option("--json", "print JSON")
    .action(async (options: QueueOptions): Promise<void> => {
      const { openDatabase } = await import("../runtime/storage/open.js");
      const report = await import("../runtime/storage/report.js");
      const database = await openDatabase(options.db, { create: false });
      const [data, text] = await action(database.deliveries, options, report).finally(() => database.close());
      console.log(options.json ? JSON.stringify(data, null, 2) : text);
    });
}

export function addQueue(program: Command): void {
  const queue = program.command("queue").description("show pending and failed deliveries, and retry them");
  define(
    queue.command("status", { isDefault: true }),
    "count them by host (the default)",
    async (store, filter, report) => {
      const summary = await store.summary(Date.now(), filter);
      return [summary, report.describeSummary(summary)];
    },
  );
  define(queue.command("list"), "list them, oldest first, with the last error", async (store, options, report) => {
    const records = await store.list(options.limit, options);
    return [records, report.describeRecords(records)];
  }).option("--limit <count>", "how many to list", toLimit, 100);
  define(queue.command("retry"), "make failed and postponed deliveries due now", async (store, filter) => {
    const retried = await store.retry(Date.now(), filter);
    const { failed } = await store.summary(Date.now(), filter);
    const rest =
      failed > 0 ? ` ${failed} stay failed: a later activity has overtaken them, or their URL is unusable.` : "";
    return [{ retried, failed }, `${retried} made due, for a running server or worker to send.${rest}`];
  });
}
