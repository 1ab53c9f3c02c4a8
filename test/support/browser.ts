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
