import { FedloomError } from "../../index.js";
import { escapeHtml } from "./sanitize.js";
import { hashtagsOf, TAG_URL, type Tag, tagLink } from "./tags.js";

/** A URL ends before any punctuation, but keeps a bracket that it opened, as in `/wiki/Loom_(disambiguation)`. */
const WEB_URL: RegExp = /https?:\/\/[^\s<>"]*(?:[^\s<>".,;:!?')”]|(?<=\([^\s():]{0,100})\))/u;
const HANDLE: RegExp = /@[\p{L}\p{N}_.~-]+@[\p{L}\p{N}.-]*[\p{L}\p{N}](?::\d+)?/u;
const LOCAL_NAME: RegExp = /@[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_])?/u;
const HASHTAG: RegExp = /#[\p{L}\p{M}\p{N}_]+/u;
/** Any of them, at the start of a word. */
const LINKED: RegExp = new RegExp(
  `(?<![^\\s(\\["'“„«])(${[WEB_URL, HANDLE, LOCAL_NAME, HASHTAG].map(({ source }) => source).join("|")})`,
  "u",
);

/** Each mention costs requests to another server. */
const MAX_MENTIONS = 100;

/** Gives the mention for `@name@host` or `@name`. It throws for an unknown handle, and gives nothing for a bare name. */
export type FindMention = (word: string) => Promise<Tag | undefined>;

/** Turns the URLs, handles and hashtags of one post into links, and remembers the tags that it met. */
export class Linker {
  readonly #base: string;
  readonly #findMention: FindMention;
  readonly #mentions = new Map<string, Tag | undefined>();
  readonly #tags = new Map<string, Tag>();

  /** `base` is any URL of the server whose pages the hashtags lead to. */
  constructor(base: string, findMention: FindMention) {
    this.#base = base;
    this.#findMention = findMention;
  }

  /** The mentions and hashtags so far, each once, in the order of the text. */
  get tags(): Tag[] {
    return [...this.#tags.values()];
  }

  /** The HTML of a run of plain text. */
  async link(text: string): Promise<string> {
    let html = "";
    // Splitting on a group leaves what it matched at the odd places.
    for (const [index, piece] of text.split(LINKED).entries()) {
      html += index % 2 === 1 ? await this.#linkWord(piece) : escapeHtml(piece);
    }
    return html;
  }

  async #linkWord(word: string): Promise<string> {
    const text = escapeHtml(word);
    if (word.startsWith("http")) return URL.canParse(word) ? `<a href="${text}">${text}</a>` : text;
    const tag = word.startsWith("#") ? hashtagsOf([word], TAG_URL, this.#base)[0] : await this.#mention(word);
    if (tag === undefined) return text;
    if (!this.#tags.has(tag.href)) this.#tags.set(tag.href, tag);
    return tagLink(tag);
  }

  async #mention(word: string): Promise<Tag | undefined> {
    if (!this.#mentions.has(word)) {
      if (this.#mentions.size === MAX_MENTIONS) {
        throw new FedloomError("invalid-note", `A post may mention at most ${MAX_MENTIONS} accounts.`);
      }
      this.#mentions.set(word, await this.#findMention(word));
    }
    return this.#mentions.get(word);
  }
}
