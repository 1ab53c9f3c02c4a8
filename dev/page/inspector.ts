// The right column: one request, what became of it, and what its document says.
import type { Exchange, Inspection, Interpretation, Message, State, Step } from "../protocol.js";
import { renderCard } from "./card.js";
import { button, byId, el } from "./dom.js";
import { renderStatus, renderTitle } from "./traffic.js";
import { renderTree } from "./tree.js";

type Read = Exclude<Interpretation, { error: string }>;
type View = (inspection: Inspection, state: State) => HTMLElement;

const SIDES: Readonly<Record<Exchange["to"], string>> = { app: "your app", peer: "Bo’s server", outside: "elsewhere" };
const MARKS: Readonly<Record<Step["tone"], string>> = { good: "✓", bad: "✕", warning: "!", plain: "›" };

function renderStep({ kind, tone, title, detail }: Step): HTMLElement {
  const isOutput = kind === "printed" || detail?.includes("\n");
  return el(
    `li.${tone}.${kind}`,
    el("span.mark", MARKS[tone]),
    el("div", el("b", title), detail !== undefined && el(isOutput ? "pre" : "p", detail)),
  );
}

/** Shows a document that could be read, or else says why there is nothing to show. */
function withDocument(interpretation: Interpretation | undefined, render: (read: Read) => HTMLElement): HTMLElement {
  if (interpretation === undefined) return el("p.empty", "Your app is not running, so it cannot read this.");
  return "error" in interpretation ? el("p.finding.error", interpretation.error) : render(interpretation);
}

const typedView: View = ({ byApp }, { app }) =>
  withDocument(byApp, ({ outline }) =>
    el(
      "div",
      renderTree(outline.root, new Set(app.ownTerms)),
      el("p.hint", `Vocabularies: ${outline.vocabularies.join(", ") || "none"}.`),
    ),
  );

const peerView: View = ({ byPeer }, state) =>
  withDocument(byPeer, ({ outline, card }) => {
    const unknown = outline.unknownTerms.map(({ name }) => name).join(", ");
    const advice = "A timeline shows nothing for this. To be shown, a type needs a fedloom:fallback, such as as:Note.";
    return el(
      "div",
      card ? renderCard(card, state) : unknown !== "" && el("p.finding.warning", advice),
      el(
        "p.hint",
        unknown === ""
          ? "A server without your vocabulary knows every term here."
          : `A server without your vocabulary does not know: ${unknown}.`,
      ),
      renderTree(outline.root, new Set()),
    );
  });

const validationView: View = ({ byApp }) =>
  withDocument(byApp, ({ problems }) => {
    if (problems.length === 0) return el("p.finding.good", "validate finds nothing wrong.");
    const findings = problems.map(({ severity, code, path, message }) =>
      el(`div.finding.${severity}`, el("header", el("b", code), el("code", path)), el("p", message)),
    );
    return el("div", ...findings);
  });

function indented(body: string): string {
  try {
    return JSON.stringify(JSON.parse(body), undefined, 2);
  } catch {
    return body;
  }
}

function renderMessage(firstLine: string, { headers, body }: Message): HTMLElement {
  const fields = headers.flatMap(([name, value]) => [el("span.name", `${name}: `), `${value}\n`]);
  return el("pre.message", el("b", `${firstLine}\n`), ...fields, body !== "" && `\n${indented(body)}`);
}

const httpView: View = ({ exchange: { method, url, request, status, response } }) =>
  el("div", renderMessage(`${method} ${url}`, request), response && renderMessage(String(status), response));

const VIEWS: Readonly<Record<string, View>> = {
  "Typed tree": typedView,
  "Without your vocabulary": peerView,
  Validation: validationView,
  HTTP: httpView,
};

let wantedView = "Typed tree";

export function showInspection(inspection: Inspection, state: State): void {
  const { exchange, byApp, byPeer } = inspection;
  const names = byPeer === undefined ? ["HTTP"] : Object.keys(VIEWS);
  const current = names.includes(wantedView) ? wantedView : "HTTP";
  const problems = byApp && "problems" in byApp ? byApp.problems : [];
  const severity = problems.some(({ severity }) => severity === "error") ? "bad" : "warning";
  const tabs = names.map((name) => {
    const choose = (): void => {
      wantedView = name;
      showInspection(inspection, state);
      byId("inspector").querySelector<HTMLElement>("[aria-selected=true]")?.focus();
    };
    const count = name === "Validation" && problems.length > 0 && el(`span.status.${severity}`, `${problems.length}`);
    const tab = button("button", choose, name, count);
    tab.role = "tab";
    tab.ariaSelected = String(name === current);
    return tab;
  });

  const { from, to, time, milliseconds, steps } = exchange;
  const took = milliseconds === undefined ? "" : `, in ${milliseconds} ms`;
  const route = `From ${SIDES[from]} to ${SIDES[to]}, at ${new Date(time).toLocaleTimeString()}${took}`;
  byId("inspector").replaceChildren(
    el("header", el("h2", renderTitle(exchange), renderStatus(exchange)), el("p.hint", route)),
    el("ol.steps", ...steps.map(renderStep)),
    Object.assign(el("div.tabs", ...tabs), { role: "tablist" }),
    Object.assign(el("div.view", VIEWS[current]?.(inspection, state)), { role: "tabpanel" }),
  );
}
