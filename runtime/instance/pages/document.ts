// The frame of every page, and the headers that it is sent with.
import { type Html, html, type Piece, webAddress } from "./markup.js";
import { STYLE } from "./style.js";

/** A page before it is framed. */
export interface WebPage {
  readonly title: string;
  readonly body: Piece;
  readonly status?: number;
  /** What link previews show. */
  readonly preview?: {
    readonly type: "profile" | "article" | "website";
    readonly description: string;
    readonly image: string | undefined;
  };
  /** The id of the actor or the object that the page shows. */
  readonly subject?: string | undefined;
  /** Whether search engines are asked to leave it out. */
  readonly unindexed?: boolean;
}

const LONGEST_DESCRIPTION = 200;
const MEDIA_SOURCE = /<(?:img|video|audio)\b[^>]* src="([^"]*)"/g;

/** What holds for any page, also one from an application's template: no script, no frame, no form to elsewhere. */
const POLICY = "default-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
/** An application's template may have styles and pictures of its own. */
const TEMPLATE_SOURCES =
  "style-src 'self' 'unsafe-inline'; font-src 'self'; img-src 'self' https:; media-src 'self' https:";

let styleSource: Promise<string> | undefined;

async function hashSourceOf(text: string): Promise<string> {
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)));
  return `'sha256-${btoa(String.fromCharCode(...hash))}'`;
}

/** The origins that a page loads pictures, video and sound from. One that could end a directive is left out. */
function mediaOriginsIn({ safe }: Html): string[] {
  const origins = [...safe.matchAll(MEDIA_SOURCE)].map(([, source = ""]) => URL.parse(source)?.origin ?? "");
  return [...new Set(origins)].filter((origin) => /^https?:\/\/[\w.:-]+$/.test(origin));
}

export function shortened(text: string, length: number = LONGEST_DESCRIPTION): string {
  const characters = [...text.slice(0, length * 2 + 2)];
  return characters.length > length
    ? `${characters
        .slice(0, length - 1)
        .join("")
        .trimEnd()}…`
    : text;
}

function previewTags({ title, preview }: WebPage, url: URL): Piece {
  if (preview === undefined) return undefined;
  const { type, description, image } = preview;
  const tags = {
    type,
    title,
    description: shortened(description),
    url: url.origin + url.pathname,
    site_name: url.host,
    image,
  };
  return [
    html`<meta name="description" content="${tags.description}">`,
    Object.entries(tags).map(([name, content]) => content && html`<meta property="og:${name}" content="${content}">`),
  ];
}

function framed(page: WebPage, url: URL): Html {
  const subject = webAddress(page.subject);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title}</title>
${previewTags(page, url)}
${subject && html`<link rel="alternate" type="application/activity+json" href="${subject}">`}
${page.unindexed && html`<meta name="robots" content="noindex">`}
<link rel="icon" href="data:,">
<style>${{ safe: STYLE }}</style>
</head>
<body>
<main>${page.body}</main>
<footer>${url.host} is part of the fediverse.</footer>
</body>
</html>
`;
}

function htmlResponse(request: Request, text: string, sources: string, status = 200): Response {
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": `${POLICY}; ${sources}`,
    "cache-control": status === 200 ? "public, max-age=60" : "no-store",
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    vary: "Accept",
  };
  return new Response(request.method === "HEAD" ? null : text, { status, headers });
}

/** A built-in page, under a policy that allows its style sheet and the hosts of its media, and nothing else. */
export async function pageResponse(request: Request, url: URL, page: WebPage): Promise<Response> {
  styleSource ??= hashSourceOf(STYLE);
  const document = framed(page, url);
  const media = ["'self'", ...mediaOriginsIn(document)].join(" ");
  const sources = `style-src ${await styleSource}; img-src ${media} data:; media-src ${media}`;
  return htmlResponse(request, document.safe, sources, page.status);
}

/** What an application's template gave. A `Response` goes as it is. */
export function templateResponse(request: Request, result: string | Response): Response {
  return typeof result === "string" ? htmlResponse(request, result, TEMPLATE_SOURCES) : result;
}
