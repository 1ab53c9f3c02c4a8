import { printable } from "../model/printable.js";
import type { DeliveryRecord } from "../pub/delivery/store.js";
import { isPostgresUrl } from "../pub/store/location.js";
import type { BroadcastProgress, BroadcastResult } from "./broadcast.js";
import type { BuildResult } from "./build.js";

const BAR_WIDTH = 30;
const LISTED_FAILURES = 20;

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

export function describeBuild({ handle, posts, added, edited, followers }: BuildResult): string {
  return `@${handle}: ${counted(posts, "post")} (${added} new, ${edited} edited), ${counted(followers, "follower")}.`;
}

export function adviceAfterBuild({ warnings, state, inbox }: BuildResult): string[] {
  const database = inbox && (isPostgresUrl(inbox.database) ? "POSTGRES_URL" : JSON.stringify(inbox.database));
  return [
    ...warnings.map((warning) => `warning: ${printable(warning)}`),
    `Private keys and state are in ${state}. Keep that folder, and do not publish it.`,
    inbox === undefined
      ? "The site can be looked up, but not followed until it has an inbox: see --inbox."
      : `Its inbox is: fedloom serve --origin ${new URL(inbox.url).origin} --db ${database}`,
  ];
}

export function progressBar({ delivered, pending, failed }: BroadcastProgress): string {
  const total = delivered + pending + failed;
  const filled = total === 0 ? 0 : Math.floor((BAR_WIDTH * (delivered + failed)) / total);
  const bar = "#".repeat(filled).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${delivered}/${total} delivered${failed > 0 ? `, ${failed} failed` : ""}`;
}

function describeFailures(failures: readonly DeliveryRecord[]): string[] {
  const counts = new Map<string, number>();
  for (const { host, state, error = "not tried yet" } of failures) {
    const line = `${host}: ${printable(error)} (${state === "failed" ? "given up" : "to be retried"})`;
    counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const lines = Array.from(counts, ([line, count]) => `  ${count} × ${line}`);
  const more =
    lines.length > LISTED_FAILURES ? [`  and ${lines.length - LISTED_FAILURES} more: see \`fedloom queue\`.`] : [];
  return [...lines.slice(0, LISTED_FAILURES), ...more];
}

export function describeBroadcast(result: BroadcastResult, dryRun: boolean): string {
  const { announcements, followers, delivered, pending, failed, failures } = result;
  if (followers === undefined)
    return "Nothing to send: the site has no inbox, and so no followers. Build it with --inbox.";
  if (announcements.length + delivered + pending + failed === 0) return "Nothing to send.";
  const what = `${counted(announcements.length, "change")} to ${counted(followers, "follower")}`;
  const outcome = dryRun
    ? `Would send ${what}${pending > 0 ? `, and retry ${counted(pending, "delivery", "deliveries")}` : ""}.`
    : `Queued ${what}: ${delivered} delivered, ${pending} to be retried, ${failed} failed.`;
  const listed = announcements.map(({ type, title }) => `${type}  ${printable(title)}`);
  return [...listed, outcome, ...describeFailures(failures)].join("\n");
}
