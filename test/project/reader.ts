import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { projectRoot } from "../support/cli.js";
import { eventually } from "../support/live-actor.js";
import { blocksOf } from "../support/manual.js";
import { environment, run } from "../support/package.js";

/** The commands that go on until they are stopped. */
const SERVERS = /fedloom (?:dev|serve)\b|register site\.ts/;

/** A page's text, or that of one of its sections. */
export function textOf(page: string, heading?: string) {
  const text = readFileSync(join(projectRoot, page), "utf8");
  return heading === undefined ? text : text.split(/^## /m).find((section) => section.startsWith(heading));
}

/** Does what a text says, in a folder: it saves the files, runs the commands, and compares their output. */
export class Reader {
  readonly #folder: string;
  readonly #steps: ({ command: string } | { file: string; code: string } | { output: string })[];
  /** What the latest command printed. */
  printed = "";

  /** `adapt` changes what a test cannot do as it is written, such as a public domain in a command. */
  constructor(text: string, folder: string, adapt = (command: string) => command) {
    this.#folder = folder;
    this.#steps = blocksOf(text).flatMap(({ language, file, code }) => {
      if (file !== undefined) return [{ file, code }];
      if (language === "text") return [{ output: code }];
      if (language === "ts") throw new Error(`A sample names no file, so nothing runs it:\n${code}`);
      const lines = language === "sh" ? code.trim().split("\n") : [];
      return lines.map((line) => ({ command: adapt(line.replace(/ +#.*/, "")) }));
    });
  }

  /** Goes on until a file has been saved, or a command has been run or started, that matches. */
  async until(goal: RegExp) {
    while (this.#steps.length > 0) if (goal.test(await this.#next())) return;
    throw new Error(`The text has no step that matches ${goal}.`);
  }

  async finish() {
    while (this.#steps.length > 0) await this.#next();
  }

  /** Waits until the latest command has printed something. */
  waitFor(pattern: RegExp) {
    return eventually(() => pattern.exec(this.printed) ?? expect.fail(`No ${pattern} in:\n${this.printed}`));
  }

  async #next() {
    const step = this.#steps.shift();
    if ("file" in step) {
      mkdirSync(dirname(join(this.#folder, step.file)), { recursive: true });
      writeFileSync(join(this.#folder, step.file), step.code);
      return step.file;
    }
    if ("output" in step) {
      const parts = step.output.split("…").map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
      expect(this.printed).toMatch(new RegExp(`^${parts.join(".*")}$`, "s"));
      return "";
    }
    if (SERVERS.test(step.command)) this.#start(step.command);
    else this.printed = await run(this.#folder, "env", "npm_config_prefer_offline=true", "sh", "-c", step.command);
    return step.command;
  }

  #start(command: string) {
    // A process group of its own, as in a terminal, since `npx` starts further processes.
    const child = spawn(command, { cwd: this.#folder, env: environment, shell: true, detached: true });
    const closed = once(child, "close");
    this.printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (this.printed += text));
    onTestFinished(async () => {
      if (child.exitCode === null) process.kill(-child.pid, "SIGINT");
      await closed;
    });
  }
}
