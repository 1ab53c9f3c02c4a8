import { escapeHtml, htmlToText } from "fedloom/instance";

export interface Command {
  readonly delayMs: number;
  /** What to remind of, as HTML without tags. */
  readonly subject: string;
}

const UNIT_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const LONGEST_DELAY_MS: number = 366 * 86_400_000;

function delayOf(word: string): number {
  if (!/^(?:\d{1,6}[smhd]){1,4}$/.test(word)) return 0;
  const parts = [...word.matchAll(/(\d+)(\w)/g)];
  return parts.reduce((sum, [, count, unit = ""]) => sum + Number(count) * (UNIT_MS[unit] ?? 0), 0);
}

/** Reads `@remind 1h30m check the oven`. */
export function readCommand(html: string): Command | undefined {
  const words = htmlToText(html).split(/\s+/);
  const [delay = "", ...subject] = words.slice(words.findIndex((word) => !word.startsWith("@")));
  const delayMs = delayOf(delay.toLowerCase());
  if (delayMs === 0 || delayMs > LONGEST_DELAY_MS) return undefined;
  return { delayMs, subject: escapeHtml(subject.join(" ")) || "the time is up" };
}
