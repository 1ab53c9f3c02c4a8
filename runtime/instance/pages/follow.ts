// The way from a page to following or answering, which happens on the reader's own server.
import { type Html, html } from "./markup.js";

/** The query parameter in which the form sends the reader's handle or server. */
export const READER_PARAMETER = "from";

/** The host in `@name@host`, `name@host`, a host alone or a URL. */
function hostIn(text: string): string | undefined {
  const trimmed = text.trim();
  const host = URL.parse(trimmed.includes("://") ? trimmed : `https://${trimmed.split("@").at(-1)}`)?.host ?? "";
  return /^[a-z\d-]+(?:\.[a-z\d-]+)+(?::\d+)?$/.test(host) ? host : undefined;
}

/**
 * A form that asks for the reader's server, and once it is filled in, a link there. It is a link and no redirect, and
 * nothing is looked up, so that the form cannot be used to send readers, or this server, to a stranger's address.
 */
export function followForm(url: URL, action: "Follow" | "Reply", id: string): Html {
  const given = url.searchParams.get(READER_PARAMETER) ?? "";
  const host = hostIn(given);
  if (host !== undefined) {
    const href = `https://${host}/authorize_interaction?uri=${encodeURIComponent(id)}`;
    return html`<div class="follow"><a class="button" rel="nofollow" href="${href}">${action} on ${host}</a>
<p class="faint">If your server has no such page, search there for <span class="handle">${id}</span></p></div>`;
  }
  return html`<form class="follow" action="${url.pathname}">
<label class="faint" for="from">${action} from your own account on the fediverse</label>
<div><input id="from" name="${READER_PARAMETER}" value="${given}" placeholder="you@your.server" required
 autocapitalize="none" spellcheck="false" inputmode="email"><button>${action}</button></div>
${given !== "" && html`<p role="alert">That is no handle. Write it as you@your.server.</p>`}</form>`;
}
