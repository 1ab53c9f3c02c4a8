// The left column, in which the user acts as the other server's account.
import type { Action, Card, Sample, Signing, State } from "../protocol.js";
import { renderCard } from "./card.js";
import { button, byId, el } from "./dom.js";

const target: HTMLInputElement = byId("target");
const payload: HTMLTextAreaElement = byId("payload");
const text: HTMLTextAreaElement = byId("text");
const mode: HTMLSelectElement = byId("mode");
const fill: HTMLInputElement = byId("fill");
const tabs: HTMLElement[] = [...byId("composers").querySelectorAll("button")];

let latest: State | undefined;
let chosenSample: Sample | undefined;
let replyingTo: string | undefined;
/** What the samples and the timeline were last drawn from. Drawing them again would swallow a click. */
const drawnFrom = new Map<string, string>();

function hasChanged(part: string, source: unknown): boolean {
  const [before, now] = [drawnFrom.get(part), JSON.stringify(source)];
  drawnFrom.set(part, now);
  return before !== now;
}

/** Gives whether the action was carried out. If not, the reason is shown. */
async function act(action: Action): Promise<boolean> {
  const failure = byId("failure");
  failure.textContent = "";
  document.dispatchEvent(new Event("action"));
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(action) };
  const response = await fetch("actions", request).catch(() => undefined);
  if (!response?.ok) failure.textContent = (await response?.text()) ?? "fedloom dev is not running.";
  return response?.ok ?? false;
}

function openTab(form: string): void {
  for (const tab of tabs) {
    const id = tab.getAttribute("aria-controls") ?? "";
    tab.setAttribute("aria-selected", String(id === form));
    byId(id).hidden = id !== form;
  }
}

function setReply(card: Card | undefined): void {
  replyingTo = card?.id;
  const line = byId("replying");
  line.hidden = card === undefined;
  line.firstElementChild?.replaceChildren(`Replying to “${card?.text ?? card?.title ?? card?.id}”`);
  openTab("post-form");
  text.focus();
}

function isFollowing(): boolean {
  return latest?.peer.following.includes(target.value) ?? false;
}

function showFollowing(): void {
  byId("follow").textContent = isFollowing() ? "Unfollow" : "Follow";
}

function chooseSample(sample: Sample | undefined, samples: readonly Sample[]): void {
  chosenSample = sample;
  if (sample) payload.value = sample.text;
  const chips = samples.map((each) => {
    const chip = button(each.isOwn ? "button.chip.own" : "button.chip", () => chooseSample(each, samples), each.name);
    chip.setAttribute("aria-pressed", String(each === sample));
    return chip;
  });
  byId("samples").replaceChildren(...chips);
}

/** After a change to the ontology the editor gets the new sample, unless the user has typed in it. */
function showSamples(samples: readonly Sample[]): void {
  const isUntouched = payload.value === (chosenSample?.text ?? "");
  const successor = samples.find(({ name }) => name === chosenSample?.name) ?? samples[0];
  chooseSample(isUntouched ? successor : undefined, samples);
}

function showTimeline(state: State): void {
  const cards = state.peer.timeline.map((card) => {
    const post = card.id ?? "";
    const foot = el(
      "footer",
      button("button.quiet", () => setReply(card), "Reply"),
      button("button.quiet", () => act({ kind: "like", post }), "Like"),
      button("button.quiet", () => act({ kind: "boost", post }), "Boost"),
    );
    const options = card.options.map(({ name, votes }) =>
      button("button.option", () => act({ kind: "vote", post, text: name }), el("span", name), el("b", `${votes}`)),
    );
    return renderCard(card, state, el("div", ...options, foot));
  });
  const empty = el("p.empty", "What your app sends to Bo appears here.");
  byId("timeline").replaceChildren(...(cards.length > 0 ? cards : [empty]));
}

export function showControls(state: State): void {
  latest = state;
  const { app, peer } = state;
  byId("peer-handle").textContent = `@${peer.account.handle}`;
  const handles = app.accounts.map(({ handle }) => `@${handle}`);
  if (hasChanged("accounts", handles)) {
    byId("accounts").replaceChildren(...handles.map((handle) => new Option(handle)));
    // The default value shows until the user types another.
    target.defaultValue = handles[0] ?? "";
  }
  if (hasChanged("samples", app.samples)) showSamples(app.samples);
  if (hasChanged("timeline", [peer.timeline, handles])) showTimeline(state);
  showFollowing();
}

function sendPayload(): Promise<boolean> {
  const common = { target: target.value, text: payload.value };
  if (mode.value === "from-app") return act({ kind: "payload-from-app", ...common });
  return act({ kind: "payload", ...common, signing: mode.value as Signing, verbatim: !fill.checked });
}

async function sendPost(): Promise<void> {
  const action: Action =
    replyingTo === undefined
      ? { kind: "post", target: target.value, text: text.value }
      : { kind: "reply", post: replyingTo, text: text.value };
  if (!(await act(action))) return;
  text.value = "";
  setReply(undefined);
}

function onSubmit(id: string, submit: () => unknown): void {
  const form = byId<HTMLFormElement>(id);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  form.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) form.requestSubmit();
  });
}

onSubmit("payload-form", sendPayload);
onSubmit("post-form", sendPost);
for (const tab of tabs) tab.addEventListener("click", () => openTab(tab.getAttribute("aria-controls") ?? ""));
target.addEventListener("input", showFollowing);
mode.addEventListener("change", () => {
  fill.disabled = mode.value === "from-app";
});
byId("replying").lastElementChild?.addEventListener("click", () => setReply(undefined));
byId("follow").addEventListener("click", () =>
  act({ kind: isFollowing() ? "unfollow" : "follow", target: target.value }),
);
