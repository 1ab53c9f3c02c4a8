import { parse } from "csv-parse/sync";
import { FedloomError } from "../../index.js";
import { parseDomain } from "./domain.js";

/** A row of a block list that blocks nothing here. */
export interface SkippedRow {
  readonly domain: string;
  /** `not-suspended`: its severity is milder than a block. `obfuscated`: the list hides part of its name. */
  readonly reason: "not-suspended" | "obfuscated";
}

interface Row {
  readonly record: readonly string[];
  readonly info: { readonly lines: number };
}

const MILDER_SEVERITIES: readonly string[] = ["silence", "limit", "noop"];

function invalidList(reason: string, cause?: unknown): FedloomError {
  return new FedloomError("invalid-block-list", `The block list cannot be read: ${reason}`, { cause });
}

function rowsOf(csv: string): Row[] {
  // A spreadsheet may save the list with semicolons or tabs. No domain holds one, so the first that occurs is the one.
  const delimiter = /[,;\t]/.exec(csv)?.[0] ?? ",";
  try {
    const lenient = {
      bom: true,
      skip_records_with_empty_values: true,
      relax_column_count: true,
      trim: delimiter !== "\t",
    };
    return parse(csv, {
      ...lenient,
      delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      info: true,
    }) as unknown as Row[];
  } catch (cause) {
    throw invalidList((cause as Error).message.slice(0, 200), cause);
  }
}

/** Reads Mastodon's export of domain blocks, whose header is `#domain,#severity,…`, or a bare list of domains. */
export function readBlockList(csv: string): { domains: string[]; skipped: SkippedRow[] } {
  const rows = rowsOf(csv);
  const header = rows[0]?.record.map((name) => name.trim().toLowerCase().replace(/^#/, "")) ?? [];
  const hasHeader = header.includes("domain");
  const [domainAt, severityAt] = hasHeader ? [header.indexOf("domain"), header.indexOf("severity")] : [0, 1];
  const domains: string[] = [];
  const skipped: SkippedRow[] = [];
  for (const { record, info } of rows.slice(hasHeader ? 1 : 0)) {
    const given = record[domainAt] ?? "";
    const severity = record[severityAt]?.trim().toLowerCase() || "suspend";
    const domain = parseDomain(given);
    const problem = (text: string, what: string): FedloomError =>
      invalidList(`${JSON.stringify(text.slice(0, 100))} on line ${info.lines} is not ${what}.`);
    if (domain === undefined && parseDomain(given.replaceAll("*", "x")) === undefined) throw problem(given, "a domain");
    if (MILDER_SEVERITIES.includes(severity)) skipped.push({ domain: given, reason: "not-suspended" });
    else if (severity !== "suspend") throw problem(severity, "a severity: suspend, silence or noop");
    else if (domain === undefined) skipped.push({ domain: given, reason: "obfuscated" });
    else domains.push(domain);
  }
  return { domains, skipped };
}
