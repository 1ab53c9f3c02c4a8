import { Accept, Follow, idOf, Reject } from "fedloom";
import { Ticket, TicketTracker } from "fedloom/vocab/forgefed";
import { expect, test } from "vitest";
import { estimatedHours, registry, reporter } from "../../examples/forge/generated/index.js";
import { projectRoot, runCli, temporaryFolder } from "../support/cli.js";
import { freePort } from "../support/free-port.js";
import { eventually, postAsClient, startLiveActor } from "../support/live-actor.js";
import { startServe } from "../support/serve.js";

const CONTEXT = [
  "https://www.w3.org/ns/activitystreams",
  "https://forgefed.org/ns",
  { plan: "https://forge.example/planning#" },
];

test("the forge's generated code is what its ontology gives", async () => {
  const args = ["generate", "examples/forge/planning.ttl", "--out", "examples/forge/generated", "--check"];
  expect(await runCli(args, { cwd: projectRoot })).toMatchObject({ status: 0 });
});

test("a ticket is offered, estimated and resolved from another server", async () => {
  const port = await freePort();
  const app = `${projectRoot}/examples/forge/tracker.ts`;
  const args = ["--app", app, "--origin", `http://127.0.0.1:${port}`, "--port", port, "--allow-private-network"];
  await startServe(args, { cwd: temporaryFolder() });
  const home = await startLiveActor({ registry });
  const [ada, grace] = await Promise.all(["ada", "grace"].map((name) => home.accounts.add({ name })));
  const answers = new Map();
  for (const type of [Accept, Reject]) home.inbox.on(type, (answer) => answers.set(idOf(answer.object), answer));

  const tracker = await home.client.lookup(`@tickets@127.0.0.1:${port}`);
  expect(TicketTracker.is(tracker)).toBe(true);
  async function ask(account, json) {
    const id = await postAsClient(account, { "@context": CONTEXT, to: tracker.id, ...json });
    return eventually(() => answers.get(id) ?? Promise.reject(new Error(`No answer to ${json.type}.`)));
  }
  const offer = (object) => ask(ada, { type: "Offer", target: tracker.id, object });
  await home.send(grace, Follow.create({ object: tracker.id }));

  expect(await offer({ type: "Note", content: "Hello" })).toMatchObject({ type: "Reject" });
  const object = idOf((await offer({ type: "Ticket", summary: "The tap drips" })).result);
  const estimate = (hours) => ask(grace, { type: "plan:Estimate", "plan:hours": hours, object });
  expect(await estimate(-1)).toMatchObject({ type: "Reject", summary: expect.stringContaining("above zero") });
  expect(await estimate(2.5)).toMatchObject({ type: "Accept" });
  expect(await ask(grace, { type: "Resolve", object })).toMatchObject({
    type: "Reject",
    summary: expect.stringContaining("reporter"),
  });
  const [resolved] = await Promise.all([ask(ada, { type: "Resolve", object }), estimate(2.5), estimate(2.5)]);
  expect(resolved).toMatchObject({ type: "Accept" });
  expect(await estimate(1)).toMatchObject({ type: "Reject", summary: expect.stringContaining("no such open ticket") });

  // The copy at home came by Create and Update; the other is what the forge serves.
  await eventually(async () => expect(await home.get(object)).toMatchObject({ isResolved: true }));
  for (const ticket of [await home.get(object), await home.client.lookup(object)]) {
    expect(Ticket.is(ticket)).toBe(true);
    expect(ticket).toMatchObject({ summary: "The tap drips", isResolved: true, resolvedBy: ada.id });
    expect([estimatedHours.get(ticket), reporter.get(ticket)]).toEqual([2.5, ada.id]);
  }
});
