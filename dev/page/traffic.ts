// The middle column: each request as an arrow between the two servers.
import type { Entry, ExchangeSummary, Notice, Step, Tone } from "../protocol.js";
import { button, byId, el, shorten } from "./dom.js";

const MOST_ROWS = 500;
const NEAR_END_PIXELS = 60;

const rows = new Map<string, HTMLElement>();

export function toneOf({ status, steps }: ExchangeSummary): Tone {
  if (status === undefined) return "plain";
  if (status === 0 || (status >= 400 && status !== 429 && status !== 503)) return "bad";
  const isTroubled = status >= 400 || steps.some(({ tone }) => tone === "bad" || tone === "warning");
  return isTroubled ? "warning" : "good";
}

export function renderStatus(exchange: ExchangeSummary): HTMLElement {
  const { status } = exchange;
  return el(`span.status.${toneOf(exchange)}`, status === undefined ? "…" : String(status || "no answer"));
}

/** The activity's types, such as "Create Recipe", or else the method and the path. */
export function renderTitle({ method, url, types, to }: ExchangeSummary): HTMLElement {
  if (types.length > 0) return el("span.title", ...types.map((type) => el("b", type)));
  const [address = ""] = url.split("?");
  return el("span.title.path", `${method} ${to === "outside" ? address : shorten(address)}`);
}

/** The list names what the user's own code did, and what went wrong. The rest is in the inspector. */
function isNotable({ isOwn, tone }: Step): boolean {
  return isOwn === true || tone === "bad" || tone === "warning";
}

function renderExchange(exchange: ExchangeSummary, onChoose: (id: string) => void): HTMLElement {
  const { id, method, from, to, steps } = exchange;
  const heading = to === "app" || (to === "outside" && from === "peer") ? "right" : "left";
  const outsider = (from === "outside" && "from elsewhere") || (to === "outside" && "to elsewhere");
  const notes = steps.filter(isNotable).map(({ tone, title }) => el(`span.note.${tone}`, title));
  return button(
    `button.exchange.${heading}.from-${from}.${method === "POST" ? "post" : "fetch"}${outsider ? ".outside" : ""}`,
    () => onChoose(id),
    el("span.label", renderTitle(exchange), outsider && el("span.note.plain", outsider), renderStatus(exchange)),
    el("span.arrow"),
    notes.length > 0 && el("span.notes", ...notes.slice(-3)),
  );
}

function renderNotice({ tone, text }: Notice): HTMLElement {
  return el(`p.notice.${tone}`, text);
}

export function clearTraffic(): void {
  rows.clear();
  byId("entries").replaceChildren();
}

/** Adds or redraws an entry's row, and says whether it is new. */
export function showEntry(entry: Entry, onChoose: (id: string) => void): boolean {
  const isNew = !rows.has(entry.id);
  const row = rows.get(entry.id) ?? byId("entries").appendChild(el("li"));
  rows.set(entry.id, row);
  row.replaceChildren(entry.kind === "notice" ? renderNotice(entry) : renderExchange(entry, onChoose));
  for (const [id, oldest] of rows) {
    if (rows.size <= MOST_ROWS) break;
    oldest.remove();
    rows.delete(id);
  }
  return isNew;
}

export function markChosen(chosen: string): void {
  for (const [id, row] of rows) row.classList.toggle("chosen", id === chosen);
}

/** Keeps the newest entry in view, unless the user has scrolled back. */
function followTheEnd(scroller: HTMLElement): void {
  let followsEnd = true;
  let lastTop = 0;
  scroller.addEventListener("scroll", () => {
    const { scrollHeight, scrollTop, clientHeight } = scroller;
    if (scrollHeight - scrollTop - clientHeight < NEAR_END_PIXELS) followsEnd = true;
    else if (scrollTop < lastTop) followsEnd = false;
    lastTop = scrollTop;
  });
  const observer = new ResizeObserver(() => {
    if (followsEnd) scroller.scrollTop = scroller.scrollHeight;
  });
  for (const element of [scroller, byId("entries")]) observer.observe(element);
}

followTheEnd(byId("scroller"));
