import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const executablePath = process.env.PATH.split(delimiter)
  .map((directory) => join(directory, "chromium"))
  .find(existsSync);

/** Outside CI, tests that need a browser are skipped without one. */
export const lacksBrowser = !process.env.CI && executablePath === undefined;

export function launchBrowser() {
  return chromium.launch({ executablePath, args: ["--disable-quic", "--disable-gpu"] });
}

/** The contrast ratio of two CSS colours, as WCAG defines it. */
export function contrast(colours: string[]) {
  const [light, dark] = colours
    .map((colour) => colour.match(/\d+/g).map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    .sort((a, b) => b - a);
  return light / dark;
}
