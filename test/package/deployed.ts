import { spawn } from "node:child_process";
import { once } from "node:events";
import { Accept, Create, Follow, Mention, Note, PUBLIC } from "fedloom";
import { expect, onTestFinished } from "vitest";
import { eventually, startLiveActor } from "../support/live-actor.js";

/** Runs a server process until the running test ends, and resolves once `origin` answers. */
export async function startProcess(origin: string, cwd: string, command: string[], env = {}) {
  const child = spawn(command[0], command.slice(1), { cwd, env: { ...process.env, ...env } });
  const exited = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  const ended = exited.then(() => Promise.reject(new Error(`The server ended:\n${output}`)));
  await Promise.race([eventually(() => fetch(`${origin}/health`)), ended]);
  ended.catch(() => {});
  return { output: () => output };
}

/** Follows the account `hello` from a live server, writes to it, and expects an Accept and an answer. */
export async function expectBotToFederate(origin: string) {
  const home = await startLiveActor();
  const ada = await home.accounts.add({ name: "ada" });
  const received = [];
  for (const type of [Accept, Create]) home.inbox.on(type, (activity) => received.push(activity));

  const { id } = await home.client.lookup(`@hello@${new URL(origin).host}`);
  await home.send(ada, Follow.create({ object: id }));
  await eventually(() => expect(received).toMatchObject([{ type: "Accept" }]));
  await home.send(
    ada,
    Note.create({ content: "Anyone there?", to: PUBLIC, cc: id, tag: Mention.create({ href: id }) }),
  );
  await eventually(() => expect(received[1]?.object).toMatchObject([{ content: "<p>Hello to you too.</p>" }]));
  expect(home.refusals).toEqual([]);
}
