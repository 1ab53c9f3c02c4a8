import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { eventually } from "../support/live-actor.js";

/** Runs the installed `fedloom dev` until the running test ends. */
export async function startDev(cwd: string, args = ["--port", "0"], { node = process.execPath, env = {} } = {}) {
  const program = join(cwd, "node_modules/.bin/fedloom");
  const child = spawn(node, [program, "dev", ...args], { cwd, env: { ...process.env, ...env } });
  const exited = once(child, "close").then(([status]) => status);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  onTestFinished(async () => {
    child.kill("SIGTERM");
    await exited;
  });

  let read = 0;
  /** Waits until the terminal shows a text, after the last one that was waited for. */
  const printed = (pattern: RegExp) =>
    eventually(() => {
      expect(output.slice(read)).toMatch(pattern);
      const match = pattern.exec(output.slice(read));
      read += match.index + match[0].length;
      return match;
    });
  const [, url] = await eventually(() => /Open (\S+)\n/.exec(output) ?? expect.fail(output));
  return { url, printed, exited, signal: (name: NodeJS.Signals) => child.kill(name) };
}

/** Opens the page, and fails the running test if its script throws or its security policy stops anything. */
export async function openPage(browser: Browser, url: string) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  page.on("console", (message) => /Content Security|Trusted/.test(message.text()) && errors.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  page.setDefaultTimeout(60_000);
  await page.goto(url);

  const press = (name: string) => page.getByRole("button", { name, exact: true }).first().click();
  const shows = (selector: string, text: string | RegExp) =>
    eventually(async () => expect(await page.locator(selector).innerText()).toMatch(text));
  const openTab = (name: string) => page.getByRole("tab", { name }).click();
  async function send(payload: string | object, mode = "cavage") {
    await page.fill("#payload", typeof payload === "string" ? payload : JSON.stringify(payload));
    await page.selectOption("#mode", mode);
    await press("Send");
  }
  return { page, press, shows, openTab, send };
}

export function replaceIn(file: string, old: string | RegExp, text: string) {
  const before = readFileSync(file, "utf8");
  expect(before).toMatch(old);
  writeFileSync(file, before.replace(old, text));
}
