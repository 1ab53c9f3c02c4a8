import type { Json } from "../../runtime/model/value.js";
import { type Content, html, type Markup } from "./markup.js";
import type { Outline } from "./outline.js";

/** Text in backticks is code, and a link where it names a term of the page. Nothing else in the text is markup. */
export function inline(text: string, outline: Outline): Content {
  return text.split(/`([^`\n]+)`/).map((part, index) => {
    if (index % 2 === 0) return part;
    const term = outline.find(part);
    return term ? outline.link(term, part) : html`<code>${part}</code>`;
  });
}

export function paragraphsOf(text: string | undefined): string[] {
  return (text ?? "").split(/\n[ \t\r]*\n/).filter((paragraph) => paragraph.trim() !== "");
}

export function prose(text: string | undefined, outline: Outline): Content {
  return paragraphsOf(text).map((paragraph) => html`<p class="prose" dir="auto">${inline(paragraph, outline)}</p>`);
}

/** JSON, with its keys and strings marked for colour. */
export function listing(json: Json): Markup {
  const parts = JSON.stringify(json, null, 2).split(/("(?:[^"\\]|\\.)*")/);
  const marked = parts.map((part, index) => {
    if (index % 2 === 0) return part;
    return html`<span class="${parts[index + 1]?.startsWith(":") ? "key" : "string"}">${part}</span>`;
  });
  return html`<pre tabindex="0"><code>${marked}</code></pre>`;
}
