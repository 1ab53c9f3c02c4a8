// Keeps the page in step with the stream of updates.
import type { Entry, State, Update } from "../protocol.js";
import { showControls } from "./controls.js";
import { byId, el } from "./dom.js";
import { showInspection } from "./inspector.js";
import { clearTraffic, markChosen, showEntry } from "./traffic.js";

const STATUSES: Readonly<Record<State["app"]["status"], string>> = {
  starting: "Starting…",
  running: "Running, and watching for changes",
  broken: "Waiting for a change",
};

let state: State | undefined;
let chosen: string | undefined;
/** Which posted activities are chosen without a click: each until the user does something, then the first after an action. */
let autoChoice: "each" | "next" | "none" = "each";
let latestInspection = 0;

async function inspectChosen(): Promise<void> {
  const turn = ++latestInspection;
  // Updates come in bursts, of which only the last needs to be shown.
  await new Promise((resolve) => setTimeout(resolve, 20));
  if (chosen === undefined || turn !== latestInspection) return;
  const response = await fetch(`exchanges/${chosen}`).catch(() => undefined);
  const inspection = response?.ok ? await response.json() : undefined;
  if (inspection && state && turn === latestInspection) showInspection(inspection, state);
}

function choose(id: string): void {
  chosen = id;
  markChosen(id);
  inspectChosen();
}

function showStatus(kind: string, text: string): void {
  Object.assign(byId("status"), { className: kind, textContent: text });
}

function onState(next: State): void {
  const { status, module = "a plain server" } = next.app;
  // After a restart, the same payload is read with the new vocabulary.
  if (status !== state?.app.status) inspectChosen();
  state = next;
  showStatus(status, STATUSES[status]);
  byId("module").textContent = module;
  byId("faults").replaceChildren(...next.faults.map(({ title, text }) => el("div", el("h2", title), el("pre", text))));
  showControls(next);
}

function onClick(id: string): void {
  autoChoice = "none";
  choose(id);
}

function onEntry(entry: Entry): void {
  const isNew = showEntry(entry, onClick);
  if (entry.id === chosen) inspectChosen();
  else if (isNew && autoChoice !== "none" && entry.kind === "exchange" && entry.method === "POST") {
    if (autoChoice === "next") autoChoice = "none";
    choose(entry.id);
  }
}

document.addEventListener("action", () => {
  autoChoice = "next";
});

const stream: EventSource = new EventSource("events");
stream.addEventListener("open", clearTraffic);
stream.addEventListener("error", () => showStatus("broken", "fedloom dev has stopped"));
stream.addEventListener("message", ({ data }: MessageEvent<string>) => {
  const update: Update = JSON.parse(data);
  if ("state" in update) onState(update.state);
  else onEntry(update.entry);
});
