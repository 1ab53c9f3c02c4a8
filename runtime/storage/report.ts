import type { DeliveryRecord, QueueSummary } from "../pub/delivery/store.js";

/** Lays rows out in columns. Peers choose much of the text, so control characters are replaced. */
function table(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => String(cell).replace(/\p{C}/gu, " ")));
  const widths = cells[0]?.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const line = (row: readonly string[]): string =>
    row.map((cell, column) => cell.padEnd(widths?.[column] ?? 0)).join("  ");
  return cells.map((row) => line(row).trimEnd()).join("\n");
}

export function describeSummary({ pending, failed, delivered, fanningOut, hosts }: QueueSummary): string {
  const unread = fanningOut > 0 ? `; activities whose recipients are still to be read: ${fanningOut}` : "";
  const totals = `${pending} pending, ${failed} failed, ${delivered} recently delivered${unread}`;
  if (hosts.length === 0) return totals;
  const rows = hosts.map(({ host, pending, failed }) => [host, pending, failed]);
  return `${table([["HOST", "PENDING", "FAILED"], ...rows])}\n\n${totals}`;
}

export function describeRecords(records: readonly DeliveryRecord[]): string {
  if (records.length === 0) return "Nothing is pending or failed.";
  const rows = records.map(({ state, attempts, at, target, activity, error = "" }) => {
    return [state, attempts, new Date(at).toISOString(), target, activity, error];
  });
  return table([["STATE", "ATTEMPTS", "TIME", "TARGET", "ACTIVITY", "ERROR"], ...rows]);
}

export function describeCopy(rowsByTable: Readonly<Record<string, number>>): string {
  return table([["TABLE", "ROWS COPIED"], ...Object.entries(rowsByTable)]);
}
