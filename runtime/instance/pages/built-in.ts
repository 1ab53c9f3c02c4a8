// The built-in pages: a profile, a post in its thread, a hashtag, and what stands in for a missing one.
import { ASObject, first, Person, PropertyValue, type Resource, textOf } from "../../index.js";
import { htmlToText } from "../html/sanitize.js";
import { type Author, avatarOf, fileOf, localAuthor, remoteAuthor } from "./author.js";
import { accountAt, authorIdOf, type PublicContent } from "./content.js";
import { shortened, type WebPage } from "./document.js";
import { followForm } from "./follow.js";
import { html, type Piece, prose } from "./markup.js";
import { type CardOptions, cardOf, counted, pictureOf, warningOf } from "./post.js";
import type { HashtagView, PostView, ProfileView } from "./templates.js";

const LONGEST_TITLE = 70;
const MOST_EMOJIS = 8;

/** Whether an account has asked not to be found through search. */
function isUnindexed(profile: Resource | undefined): boolean {
  const { indexable, discoverable } = Person.properties;
  return profile !== undefined && (indexable.get(profile) === false || discoverable.get(profile) === false);
}

type CardMaker = (post: ASObject, options?: CardOptions) => Promise<Piece>;

/** Makes the cards of one page, and looks each author up once. */
function cardMaker(content: PublicContent): CardMaker {
  const authors = new Map<string | undefined, Promise<Author>>();
  async function lookUp(id: string | undefined): Promise<Author> {
    const account = await accountAt(content, id);
    return account ? localAuthor(account.profile, account.handle) : remoteAuthor(id);
  }
  return async (post, options) => {
    const id = authorIdOf(post);
    const author = authors.get(id) ?? lookUp(id);
    authors.set(id, author);
    return cardOf(post, await author, options);
  };
}

async function listOf({ posts, next }: ProfileView | HashtagView, card: CardMaker): Promise<Piece> {
  return [
    await Promise.all(posts.map((post) => card(post))),
    posts.length === 0 && html`<p class="empty faint">No public posts here.</p>`,
    next && html`<nav class="more"><a rel="next" href="${next}">Older posts</a></nav>`,
  ];
}

/** The table of names and values that Mastodon shows in a profile. `rel="me"` lets other sites verify its links. */
function profileFieldsOf(profile: Resource): Piece {
  const fields = (ASObject.properties.attachment.get(profile) ?? []).filter(PropertyValue.is);
  const rows = fields.map(
    (field) =>
      html`<dt dir="auto">${textOf(field, "name")}</dt><dd dir="auto">${prose(field.value, profile.id, "me")}</dd>`,
  );
  return rows.length > 0 && html`<dl class="facts">${rows}</dl>`;
}

export async function profilePage(view: ProfileView, content: PublicContent): Promise<WebPage> {
  const { url, profile, handle, pinned } = view;
  const { id } = profile;
  const card = cardMaker(content);
  const author = localAuthor(profile, handle);
  const summary = ASObject.properties.summary.text(profile);
  const banner = fileOf(first(ASObject.properties.image.get(profile)));
  const [followers, following] = await Promise.all([content.count(id, "followers"), content.count(id, "following")]);
  const header = html`<header class="card profile">${banner && html`<img class="banner" alt="" src="${banner}">`}
<div class="who">${avatarOf(author)}<div><h1 dir="auto">${author.name}</h1><span class="faint handle">${author.label}</span></div></div>
<div class="prose" dir="auto">${prose(summary, id, "me")}</div>${profileFieldsOf(profile)}
<div class="counts faint"><span>${counted(followers, "follower")}</span><span>${following.toLocaleString("en")} following</span></div>
${followForm(url, "Follow", id)}</header>`;
  return {
    title: `${author.name} (${author.label})`,
    body: [
      header,
      await Promise.all(pinned.map((post) => card(post, { figures: ["Pinned"] }))),
      await listOf(view, card),
    ],
    preview: { type: "profile", description: htmlToText(summary ?? "") || author.label, image: author.avatar },
    subject: id,
    unindexed: isUnindexed(profile),
  };
}

export async function postPage(
  { url, post, ancestors, descendants }: PostView,
  content: PublicContent,
): Promise<WebPage> {
  const { id } = post;
  const card = cardMaker(content);
  const account = await accountAt(content, authorIdOf(post));
  const author = account ? localAuthor(account.profile, account.handle) : remoteAuthor(authorIdOf(post));
  const [likes, shares] = await Promise.all([content.count(id, "likes"), content.count(id, "shares")]);
  const emojis = (await content.reactions(id)).slice(0, MOST_EMOJIS).map(({ emoji, count }) => `${emoji} ${count}`);
  // A preview is shown unasked, so it gives the warning in place of what the warning covers.
  const warning = warningOf(post);
  const description = warning ?? htmlToText(textOf(post, "content") ?? "");
  const picture = warning === undefined && !post.sensitive ? pictureOf(post) : undefined;
  const heading = (warning === undefined && textOf(post, "name")) || description;
  return {
    title: heading === "" ? author.name : `${author.name}: ${shortened(heading, LONGEST_TITLE)}`,
    body: [
      html`<h1 class="unseen">A post by ${author.name}</h1>`,
      await Promise.all(ancestors.map((each) => card(each))),
      await card(post, { role: "focus", figures: [counted(likes, "like"), counted(shares, "boost"), ...emojis] }),
      await Promise.all(descendants.map((each) => card(each, { role: "reply" }))),
      html`<aside class="card">${followForm(url, "Reply", id)}</aside>`,
    ],
    preview: { type: "article", description, image: picture ?? author.avatar },
    subject: id,
    unindexed: isUnindexed(account?.profile),
  };
}

/** It lists other servers' posts too, whose authors never agreed to be found here, so it is not indexed. */
export async function hashtagPage(view: HashtagView, content: PublicContent): Promise<WebPage> {
  const title = `#${view.hashtag}`;
  const description = `Public posts with this hashtag that ${view.url.host} knows of.`;
  const header = html`<header class="card"><h1 dir="auto">${title}</h1><p class="faint">${description}</p></header>`;
  const body = [header, await listOf(view, cardMaker(content))];
  return { title, body, preview: { type: "website", description, image: undefined }, unindexed: true };
}

export function problemPage(status: number, title: string, explanation: string): WebPage {
  const body = html`<header class="card empty"><h1>${title}</h1><p class="faint">${explanation}</p></header>`;
  return { status, title, body, unindexed: true };
}
