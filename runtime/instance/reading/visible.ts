import type { ASObject, LanguageMap } from "../../index.js";
import { isSameOrigin } from "../addressing.js";
import { sanitizeHtml } from "../html/sanitize.js";
import type { Post } from "../posts.js";
import { type AccountName, actorIdOf, type Server } from "../server.js";

/** Who reads. */
export interface ReadOptions {
  /** A local account, or a remote actor's id. With none, only what is public is given. */
  readonly reader?: AccountName | undefined;
}

export async function readerIdOf(server: Server, { reader }: ReadOptions): Promise<string | undefined> {
  return reader === undefined || reader === null ? undefined : actorIdOf(server, reader);
}

/** A copy of another server's object whose HTML is safe to show. The stored object stays as it came. */
function sanitized(value: Post): Post {
  // A post usually has its text twice: as it is, and under its language.
  const cleaned = new Map<string, string>();
  function clean(html: string): string {
    const safe = cleaned.get(html) ?? sanitizeHtml(html, { base: value.id, keepsTags: true });
    cleaned.set(html, safe);
    return safe;
  }
  const cleanEach = (texts: LanguageMap): LanguageMap =>
    Object.fromEntries(Object.entries(texts).map(([language, html]) => [language, clean(html)]));
  const { content, contentMap, summary, summaryMap }: ASObject = value;
  return {
    ...value,
    ...(content && { content: clean(content) }),
    ...(summary && { summary: clean(summary) }),
    ...(contentMap && { contentMap: cleanEach(contentMap) }),
    ...(summaryMap && { summaryMap: cleanEach(summaryMap) }),
  };
}

/** A page ends early once its posts hold this much HTML, all of which has to be sanitised. */
export const HTML_PER_PAGE: number = 2 ** 20;

export function htmlLengthOf({ content = "", summary = "", contentMap = {}, summaryMap = {} }: Post): number {
  const texts = [content, summary, ...Object.values(contentMap), ...Object.values(summaryMap)];
  return texts.reduce((sum, text) => sum + text.length, 0);
}

export function safeToShow(server: Server, value: Post): Post {
  return isSameOrigin(value.id, server.origin) ? value : sanitized(value);
}

/** The stored objects that a reader may see, by id. They are not sanitised yet. */
export async function visibleAmong(
  server: Server,
  ids: readonly string[],
  reader: string | undefined,
): Promise<Map<string, Post>> {
  const values = ids.length === 0 ? [] : ((await server.readable(ids, reader)) as Post[]);
  return new Map(values.map((value) => [value.id, value]));
}

/** One stored object, if the reader may see it. */
export async function readOne(
  server: Server,
  id: string | undefined,
  reader: string | undefined,
): Promise<Post | undefined> {
  const [value] = typeof id === "string" ? await server.readable([id], reader) : [];
  return value && safeToShow(server, value as Post);
}
