// Templates in which text stays text: whatever is put into one is escaped, unless it is marked as HTML already.
import { escapeHtml, sanitizeHtml } from "../html/sanitize.js";

/** HTML that is safe to send. */
export interface Html {
  readonly safe: string;
}

export type Piece = Html | string | number | false | undefined | readonly Piece[];

function written(piece: Piece): string {
  if (piece === false || piece === undefined) return "";
  if (typeof piece !== "object") return escapeHtml(String(piece));
  return "safe" in piece ? piece.safe : piece.map(written).join("");
}

/** Attributes in the template must stand in double quotes, since only those are escaped. */
export function html(template: TemplateStringsArray, ...pieces: readonly Piece[]): Html {
  return { safe: String.raw({ raw: template }, ...pieces.map(written)) };
}

/** The text, if it is an `http` or `https` URL. Any other scheme, such as `javascript:`, must not become a link. */
export function webAddress(text: string | undefined): string | undefined {
  const url = text === undefined ? null : URL.parse(text);
  return url?.protocol === "https:" || url?.protocol === "http:" ? url.href : undefined;
}

/**
 * Somebody's HTML, sanitised, with `rel` on each link. Inline pictures are removed, since loading one would tell its
 * host who reads the page. The patterns are exact because the sanitiser escapes every `<` and `>` that is not a tag.
 */
export function prose(source: string | undefined, base: string | undefined, rel: string): Html {
  const safe = sanitizeHtml(source ?? "", { base: webAddress(base) });
  return { safe: safe.replace(/<img\b[^>]*>/g, "").replaceAll("<a ", `<a rel="${rel}" `) };
}
