import { type ASObject, first, idOf, idsOf, Note, type NoteInput, PUBLIC, Question } from "../../index.js";
import { isListed, isPublic } from "../addressing.js";
import { type FindMention, Linker } from "../html/links.js";
import { escapeHtml, paragraphs, sanitizeBlocks } from "../html/sanitize.js";
import { type Tag, tagValue } from "../html/tags.js";
import { toDocument } from "./attachments.js";
import { type AnyPostInput, checkInput, invalidPost, type Visibility } from "./input.js";
import { pollFields } from "./poll.js";

/** The account that posts. */
export interface Sender {
  readonly id: string;
  readonly followers: string | undefined;
}

/** What composing a post asks of the world. A server answers from its store, and `fedloom send` over the network. */
export interface Directory {
  readonly findMention: FindMention;
  /** The `name@host` of an actor, if it has one. */
  handleOf(actor: string): Promise<string | undefined>;
  /** The post at a URL. It throws if there is none that the sender may read. */
  postAt(url: string): Promise<ASObject>;
  now(): number;
}

/** A post that is ready to be sent. */
export interface Composed {
  readonly post: ASObject;
  readonly parent: ASObject | undefined;
  readonly quoted: ASObject | undefined;
}

async function renderBody({ text, markdown, html }: AnyPostInput, linker: Linker, base: string): Promise<string> {
  if (html !== undefined) return sanitizeBlocks(html, { base });
  if (markdown === undefined) return paragraphs(await linker.link(text ?? ""));
  const { renderMarkdown } = await import("../html/markdown.js");
  return renderMarkdown(markdown, linker, base);
}

/** Mastodon notifies only those whom a post mentions, so a reply mentions the author of its parent. */
async function mentionOfAuthor(parent: ASObject | undefined, sender: Sender, directory: Directory): Promise<Tag[]> {
  const href = idOf(parent?.attributedTo);
  if (href === undefined || href === sender.id) return [];
  const handle = await directory.handleOf(href);
  return [{ type: "Mention", name: handle === undefined ? href : `@${handle}`, href }];
}

/** A reply is no more public than what it answers. The sender's followers are not the readers of a private parent. */
function usualVisibility(parent: ASObject | undefined): Visibility {
  if (parent === undefined || isListed(parent)) return "public";
  return isPublic(parent) ? "unlisted" : "direct";
}

function addressing(
  visibility: Visibility,
  sender: Sender,
  mentioned: string[],
  quoted: ASObject | undefined,
): { to: string[]; cc: string[] } {
  const followers = idsOf(sender.followers);
  const { to, cc } = {
    public: { to: [PUBLIC], cc: [...followers, ...mentioned] },
    unlisted: { to: followers, cc: [PUBLIC, ...mentioned] },
    followers: { to: followers, cc: mentioned },
    direct: { to: mentioned, cc: [] },
  }[visibility];
  // The quoted author must see the post to agree to it.
  const asked = idsOf(first(quoted?.attributedTo)).filter((author) => author !== sender.id && !to.includes(author));
  return { to, cc: [...cc, ...asked] };
}

/** The quote under each name that servers read, and as a link for those that read none (FEP-044f). */
function quoteFields(quoted: ASObject, content: string): NoteInput {
  const { id } = quoted;
  const page = idsOf(quoted.url).find((url) => /^https?:\/\//.test(url)) ?? id ?? "";
  const link = `<p class="quote-inline">RE: <a href="${escapeHtml(page)}">${escapeHtml(page)}</a></p>`;
  return { quote: id, quoteUri: id, _misskey_quote: id, content: content + link };
}

/** Naming only the author is how a policy says "nobody", since JSON-LD cannot tell an empty list from a missing one. */
function quotePolicy({ quotableBy = "anybody" }: AnyPostInput, visibility: Visibility, sender: Sender): NoteInput {
  const isOpen = visibility === "public" || visibility === "unlisted";
  const canQuote = {
    anybody: { automaticApproval: PUBLIC },
    followers: { automaticApproval: sender.followers ?? sender.id },
    nobody: { automaticApproval: sender.id },
    approval: { automaticApproval: sender.id, manualApproval: PUBLIC },
  }[isOpen ? quotableBy : "nobody"];
  return { interactionPolicy: { canQuote } };
}

/** `summary` is HTML, but Mastodon shows it as text, so only what could be taken for markup is escaped. */
function warningFields({ contentWarning }: AnyPostInput): NoteInput {
  const summary = contentWarning?.trim().replace(/[<>]|&(?=[#\w]+;)/g, escapeHtml);
  return summary ? { summary, sensitive: true } : {};
}

/** Joins the lists that the composer and the caller's `fields` both give, and leaves out the empty ones. */
function joinLists(
  own: Readonly<Record<string, readonly unknown[]>>,
  given: Readonly<Record<string, unknown>>,
): object {
  const joined = Object.entries(own).map(([name, items]) => [name, [...new Set([...items, given[name] ?? []].flat())]]);
  return Object.fromEntries(joined.map(([name, items]) => [name, items?.length ? items : undefined]));
}

/** Makes the object of a post. It changes nothing, so bad input leaves no trace. */
export async function compose(input: AnyPostInput, sender: Sender, directory: Directory): Promise<Composed> {
  checkInput(input);
  const { fields = {}, language, poll, type = poll ? Question : Note } = input;
  const attachment = (input.attachments ?? []).map(toDocument);
  const choices = poll && pollFields(poll, directory.now());
  const [parent, quoted] = await Promise.all(
    [input.replyTo, input.quote].map((given) =>
      given === undefined ? undefined : directory.postAt(idOf(given) ?? ""),
    ),
  );

  const linker = new Linker(sender.id, directory.findMention);
  const body = await renderBody(input, linker, sender.id);
  const allTags = [...(await mentionOfAuthor(parent, sender, directory)), ...linker.tags];
  const tags = [...new Map(allTags.map((tag) => [tag.href, tag])).values()];
  const mentioned = tags.filter((tag) => tag.type === "Mention").map(({ href }) => href);

  const visibility = input.visibility ?? usualVisibility(parent);
  const quoting = quoted && quoteFields(quoted, body);
  const content = fields.content ?? ((quoting?.content ?? body) || undefined);
  const post = type.create({
    attributedTo: sender.id,
    inReplyTo: parent?.id,
    contentMap: language && content ? { [language]: content } : undefined,
    ...warningFields(input),
    ...quotePolicy(input, visibility, sender),
    ...quoting,
    ...choices,
    ...fields,
    content,
    ...joinLists(
      { ...addressing(visibility, sender, mentioned, quoted), tag: tags.map(tagValue), attachment },
      { ...fields },
    ),
  } as never) as ASObject;

  if (first(post.to) === undefined) throw invalidPost("A direct note must mention somebody, as in @name@host.");
  if (poll && !Question.is(post)) throw invalidPost("A poll's type must be Question, or a subtype of it.");
  return { post, parent, quoted };
}
