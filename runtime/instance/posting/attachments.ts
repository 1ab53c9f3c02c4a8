import { Document } from "../../index.js";
import { type Attachment, invalidPost } from "./input.js";

/** The kinds of file that Mastodon shows. Without a media type, it shows a bare link. */
const MEDIA_TYPES: ReadonlyMap<string, string> = new Map([
  ...["png", "gif", "webp", "avif", "jpeg"].map((name) => [name, `image/${name}`] as const),
  ...["mp4", "webm"].map((name) => [name, `video/${name}`] as const),
  ...["ogg", "wav", "flac"].map((name) => [name, `audio/${name}`] as const),
  ["jpg", "image/jpeg"],
  ["mov", "video/quicktime"],
  ["mp3", "audio/mpeg"],
]);

/** An attachment as Mastodon writes it: a `Document` whose `name` is the alt text. */
export function toDocument({ url, mediaType, alt }: Attachment): Document {
  const parsed = URL.parse(String(url));
  if (parsed === null || !/^https?:$/.test(parsed.protocol)) {
    throw invalidPost(`An attachment's url must be an http or https URL, unlike ${JSON.stringify(url)}.`);
  }
  const extension = parsed.pathname.slice(parsed.pathname.lastIndexOf(".") + 1).toLowerCase();
  return Document.create({ url: parsed, mediaType: mediaType ?? MEDIA_TYPES.get(extension), name: alt });
}
