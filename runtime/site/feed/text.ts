import { escapeHtml, htmlToText, isInline, paragraphs } from "../../instance/html/sanitize.js";

// Feeds disagree with their own specifications on what is HTML. These guesses err on the side of losing no text.

/** An end tag, a comment, an attribute, or an element that needs no end. `Vec<T>` and `a<b` have none of them. */
const MARKUP: RegExp = /<(?:\/[a-z]|!--|(?:br|hr|li|p)\s*\/?>|[a-z]\w*\s+[\w-]+=)/i;
/** A `<` or `&` that whoever escaped the text as HTML would not have left. */
const UNESCAPED: RegExp = /<|&(?!#?\w{1,31};)/g;

/** Escapes all but character references: `Vec<T>` is text, while `&#8211;` is still a dash. */
function withMarksEscaped(text: string): string {
  return text.replace(UNESCAPED, escapeHtml);
}

/** HTML, from what a feed says is plain text. */
export function textAsHtml(text: string | undefined): string | undefined {
  return text && paragraphs(escapeHtml(text));
}

/** HTML, from what may be either, as RSS's description is. */
export function guessHtml(text: string | undefined): string | undefined {
  return text && (MARKUP.test(text) ? text : withMarksEscaped(text));
}

/** The text of a title that is said to be HTML, which templates often forget to escape. */
export function htmlTitle(title = ""): string {
  return htmlToText(guessHtml(title) ?? "");
}

/** The text of a title that is said to be plain, which templates often escape all the same. */
export function plainTitle(title = ""): string {
  return htmlToText(title.search(UNESCAPED) < 0 ? title : escapeHtml(title));
}

/** The text of a title that may be either. `An <em>odd</em> day` is HTML, and `Why <div></div> is empty` is not. */
export function guessTitle(title = ""): string {
  const tags = Array.from(title.matchAll(/<\/?([a-z]\w*)/gi), ([, name = ""]) => name);
  const isHtml = /<\/[a-z]/i.test(title) && (tags.every(isInline) || /^<(p|div)>.+<\/\1>$/is.test(title));
  return htmlToText(isHtml ? title : withMarksEscaped(title));
}

/** Removes control characters and halves of surrogate pairs, which cannot be shown, stored or signed. */
export function legible(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\p{Cs}]/gu, "");
}
