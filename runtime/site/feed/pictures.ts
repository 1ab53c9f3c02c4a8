import type { MediaNs } from "feedsmith";
import { type DefaultTreeAdapterTypes, parseFragment } from "parse5";
import { httpUrlOf } from "../../client/url.js";
import { own } from "../../model/value.js";
import type { Enclosure, RawEnclosure } from "./feed.js";
import { guessTitle, legible } from "./text.js";

type Element = DefaultTreeAdapterTypes.Element;

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ...{ avif: "image/avif", gif: "image/gif", heic: "image/heic", jpeg: "image/jpeg", jpg: "image/jpeg" },
  ...{ png: "image/png", svg: "image/svg+xml", webp: "image/webp" },
};
/** Mastodon shows four. A gallery of hundreds would only make other servers download them all. */
const MAX_PICTURES = 20;
/** An image that is at most this many pixels wide or high counts readers, or is an icon within a line of text. */
const MAX_ICON_PIXELS = 24;
const EMOJI_CLASS: RegExp = /emoji|smiley/i;
/** WordPress lists the author's avatar as Media RSS in every entry. */
const AVATAR_HOST: RegExp = /(?:^|\.)gravatar\.com$/;

function mediaTypeOf({ pathname }: URL): string | undefined {
  return own(MEDIA_TYPES, pathname.slice(pathname.lastIndexOf(".") + 1).toLowerCase());
}

function pictureOf({ attrs }: Element): RawEnclosure | undefined {
  const attribute = (wanted: string): string | undefined => attrs.find(({ name }) => name === wanted)?.value;
  const isIcon = ["width", "height"].some(
    (side) => Number(attribute(side)?.replace(/px$/, "") || NaN) <= MAX_ICON_PIXELS,
  );
  if (isIcon || EMOJI_CLASS.test(attribute("class") ?? "")) return undefined;
  // A page that loads its pictures lazily has a placeholder in `src`.
  return { url: attribute("data-src") || attribute("src"), name: attribute("alt") || attribute("title") };
}

/** The pictures in an entry's HTML, in order. It is read as the feed wrote it, since sanitising drops their sizes. */
export function picturesInHtml(html = ""): RawEnclosure[] {
  if (!/<img/i.test(html)) return [];
  const pictures: RawEnclosure[] = [];
  const pending = parseFragment(html).childNodes.toReversed();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (!("tagName" in node)) continue;
    const picture = node.tagName === "img" ? pictureOf(node) : undefined;
    if (picture !== undefined) pictures.push(picture);
    for (const child of node.childNodes.toReversed()) pending.push(child);
  }
  return pictures;
}

function isPicture({ medium, type, url = "" }: MediaNs.Content): boolean {
  if (medium !== undefined || type !== undefined) return medium === "image" || type?.startsWith("image/") === true;
  const parsed = URL.parse(url, "https://feed.invalid");
  return parsed !== null && mediaTypeOf(parsed) !== undefined;
}

/** The pictures in an entry's Media RSS. Where it lists none, a thumbnail stands in, as for a video. */
export function picturesInMedia(media: MediaNs.ItemOrFeed = {}): RawEnclosure[] {
  const { contents = [], groups = [] } = media;
  const captionOf = ({ description, title }: MediaNs.Group): string => guessTitle((description ?? title)?.value);
  const describe = (content: MediaNs.Content, parent: MediaNs.Group): RawEnclosure => ({
    url: content.url,
    mediaType: content.type,
    name: captionOf(content) || captionOf(parent),
  });
  const pictures = contents.filter(isPicture).map((content) => describe(content, media));
  for (const group of groups) {
    // A group's contents are one picture in several sizes.
    const sizes = group.contents?.filter(isPicture) ?? [];
    const chosen = sizes.find(({ isDefault }) => isDefault) ?? sizes[0];
    if (chosen !== undefined) pictures.push(describe(chosen, group));
  }
  if (pictures.some(({ url = "" }) => !AVATAR_HOST.test(URL.parse(url)?.hostname ?? ""))) return pictures;
  const holder = [media, ...groups, ...contents].find(({ thumbnails }) => thumbnails !== undefined);
  if (holder === undefined) return [];
  return [{ url: holder.thumbnails?.[0]?.url, name: guessTitle((holder.title ?? holder.description)?.value) }];
}

/** Gives pictures their absolute URLs and media types, each once, without those that other servers cannot show. */
export function resolvePictures(pictures: readonly RawEnclosure[], base: string): Enclosure[] {
  const byFile = new Map<string, Enclosure>();
  for (const { url: link = "", mediaType: stated, name = "" } of pictures) {
    const url = link.trim() === "" ? undefined : httpUrlOf(link, base);
    if (url === undefined || AVATAR_HOST.test(url.hostname)) continue;
    const guessed = mediaTypeOf(url);
    const mediaType = stated ?? guessed;
    if (mediaType === MEDIA_TYPES.svg) continue;
    // The query of an image file only chooses its size.
    const file = guessed === undefined ? url.href : url.origin + url.pathname;
    const known = byFile.get(file) ?? { url: url.href, mediaType };
    // Alt text in the HTML comes last, and describes a picture better than a caption in the feed.
    byFile.set(file, { ...known, name: legible(name).trim() || known.name });
  }
  return [...byFile.values()].slice(0, MAX_PICTURES);
}
