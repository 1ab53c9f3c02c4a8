import { idOf, textOf } from "fedloom";
import { escapeHtml, type Page, type Post, sanitizeHtml, type Thread } from "fedloom/instance";
import type { Entry } from "fedloom/pub";

const STYLE = `:root { color-scheme: light dark } body { font: 1.1rem/1.5 Georgia, serif; max-width: 36rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: anywhere } article { border-top: 1px solid #8884; padding: .5rem 0 }
  label, input, textarea { display: block; width: 100%; box-sizing: border-box; font: inherit; margin-bottom: .5rem }`;

function page(title: string, body: string, status = 200): Response {
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><style>${STYLE}</style>`;
  const html = `<!doctype html>${head}<title>${escapeHtml(title)}</title><h1>${escapeHtml(title)}</h1>${body}`;
  const policy = "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'";
  return new Response(html, { status, headers: { "content-type": "text/html", "content-security-policy": policy } });
}

function link(path: string, query: Record<string, string>, text: string): string {
  return `<a href="${path}?${escapeHtml(String(new URLSearchParams(query)))}">${escapeHtml(text)}</a>`;
}

function article(post: Post): string {
  const footer = `${escapeHtml(idOf(post.attributedTo) ?? "")} · ${link("/thread", { id: post.id }, "thread")}`;
  return `<article>${sanitizeHtml(textOf(post, "content") ?? "")}<small>${footer}</small></article>`;
}

/** The text names the book and its stars too, since that is all that a server without the vocabulary shows. */
export function reviewText({ book, rating }: { book: string; rating: number }, text: string): string {
  return `${"★★★★★".slice(0, rating)} <${book}>\n\n${text}`;
}

export function shelfPage(handle: string, shelf: readonly Entry[]): Response {
  const books = shelf.map(({ item }) => `<li>${link("/book", { id: item }, item)}`);
  const form = `<form method="post" action="/reviews">
    <label>The book's URL <input name="book" type="url" required></label>
    <label>Stars <input name="rating" type="number" min="1" max="5" required></label>
    <label>Your review, in Markdown <textarea name="text" rows="6"></textarea></label>
    <label>Password <input name="password" type="password" required></label>
    <button>Publish</button></form>`;
  return page(`The shelf of @${handle}`, `<ul>${books.join("")}</ul>${form}`);
}

export function bookPage(id: string, { items, next }: Page<Post>): Response {
  return page(
    `Reviews of ${id}`,
    items.map(article).join("") + (next ? link("/book", { id, after: next }, "Older") : ""),
  );
}

export function threadPage(post: Post | undefined, { ancestors, descendants, next }: Thread): Response {
  if (post === undefined) return errorPage(404, "There is no such post.");
  const more = next ? link("/thread", { id: post.id, after: next }, "More") : "";
  return page("A thread", [...ancestors, post, ...descendants].map(article).join("") + more);
}

export function errorPage(status: number, message: string): Response {
  return page(message, "", status);
}
