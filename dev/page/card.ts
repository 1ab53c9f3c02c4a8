import type { Card, State } from "../protocol.js";
import { el, shorten } from "./dom.js";

/** A post as a timeline shows it, with anything else that belongs at its foot. */
export function renderCard(card: Card, { app, peer }: State, foot?: HTMLElement): HTMLElement {
  const { author = "", type, title, text, isReply } = card;
  const handle = [peer.account, ...app.accounts].find(({ id }) => id === author)?.handle;
  const name = handle?.replace(/@.*/, "") ?? shorten(author);
  return el(
    "article.card",
    el(`span.avatar.${author === peer.account.id ? "peer" : "app"}`, (handle ?? "?").charAt(0).toUpperCase()),
    el(
      "div",
      el("header", el("b", name === "" ? "Nobody" : `@${name}`), el("span", isReply ? `${type}, a reply` : type)),
      title !== undefined && el("p", el("b", title)),
      text ? el("p", text) : title === undefined && el("p.empty", "No text. Give it a content for peers to show."),
      foot,
    ),
  );
}
