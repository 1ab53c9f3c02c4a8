import { printable } from "../model/printable.js";
import { type LogEntry, type Logger, loggerWithoutTokens } from "../pub/delivery/telemetry.js";

export const LOG_LEVELS: readonly LogEntry["level"][] = ["debug", "info", "warn", "error"];

/** The command line's `--log` and `--log-level`. */
export interface LogOptions {
  readonly log?: "text" | "json" | undefined;
  readonly logLevel?: LogEntry["level"] | undefined;
}

const LONGEST_VALUE = 4000;

function toJson(value: unknown): string {
  const shorten = (_key: string, member: unknown): unknown =>
    typeof member === "string" && member.length > LONGEST_VALUE ? `${member.slice(0, LONGEST_VALUE)}…` : member;
  return printable(JSON.stringify(value, shorten));
}

function toText({ time, level, event, ...fields }: LogEntry): string {
  const pairs = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${toJson(value).replace(/^"([!#-[\]-~]+)"$/, "$1")}`);
  return [time, level, event, ...pairs].join(" ");
}

/** Writes each entry as exactly one line, whatever a peer has put into its fields. */
export function createLogger({ log, logLevel = "info" }: LogOptions, write: (line: string) => void): Logger {
  const format = log === "json" ? toJson : toText;
  const writeEntry = loggerWithoutTokens((entry) => write(format({ time: new Date().toISOString(), ...entry })));
  return (entry) => {
    if (LOG_LEVELS.indexOf(entry.level) >= LOG_LEVELS.indexOf(logLevel)) writeEntry(entry);
  };
}

export function errorEntry(error: unknown): LogEntry {
  const { code, message = String(error), stack, cause } = Object(error) as Partial<NodeJS.ErrnoException>;
  return { level: "error", event: "error", code, error: message, stack: (cause as Error | undefined)?.stack ?? stack };
}
