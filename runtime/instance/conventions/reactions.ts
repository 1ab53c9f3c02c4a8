// Emoji reactions (FEP-c0e0): an `EmojiReact`, or a `Like` with `content`.
import { EmojiReact } from "../../../generated/litepub/index.js";
import { type Activity, Emoji, first, Image, idOf, idsOf, Like, PUBLIC, type Resource, Undo } from "../../index.js";
import { defineEffect, type Effect, type EffectContext, Refusal } from "../../pub/index.js";
import { isListed, isPublic } from "../addressing.js";
import { storeFetched } from "../fetching.js";
import { postFor } from "../posting/directory.js";
import { isPost } from "../posts.js";
import { type ReadOptions, readerIdOf, readOne } from "../reading/visible.js";
import { type AccountName, requireAccount, type Server } from "../server.js";

/** One emoji on a post. */
export interface Reaction {
  /** A Unicode emoji, or a custom one's name, as in `:blobcat:`. */
  readonly emoji: string;
  /** How many actors have reacted with it. */
  readonly count: number;
  /** The URL of a custom emoji's picture. */
  readonly icon: string | undefined;
}

/** The emojis on a post. An entry's `activity` is a custom one's picture. */
const EMOJIS = "instance:emojis";
/** The reactions to a local post, as it is served. */
export const EMOJI_REACTIONS = "emojiReactions";
const MAX_EMOJIS = 100;
const SHORTCODE: RegExp = /^:[\w@.+-]{1,50}:$/;

/** Who has reacted to a post with an emoji. An entry's `activity` is the reaction. */
function reactorsWith(emoji: string): string {
  return `instance:reactors:${encodeURIComponent(emoji)}`;
}

let segmenter: Intl.Segmenter | undefined;

/** The emoji that a text is, if it is one. Servers differ on the selector that asks for a picture, so it is made uniform. */
function emojiIn(text: unknown): string | undefined {
  if (typeof text !== "string" || SHORTCODE.test(text)) return typeof text === "string" ? text : undefined;
  const isPicture = /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20e3/u.test(text) && !/\p{Cs}/u.test(text);
  if (!isPicture || new TextEncoder().encode(text).length > 50) return undefined;
  segmenter ??= new Intl.Segmenter();
  if ([...segmenter.segment(text)].length !== 1) return undefined;
  const bare = text.replace(/\ufe0f$/, "");
  return [...bare].length > 1 ? text : /\p{Emoji_Presentation}/u.test(bare) ? bare : `${bare}\ufe0f`;
}

function emojiOf(reaction: Activity): string | undefined {
  return emojiIn(reaction.content ?? Reflect.get(reaction, "_misskey_reaction"));
}

function iconOf({ tag = [] }: Activity, emoji: string): string | undefined {
  const icon = first(tag.filter(Emoji.is).find(({ name }) => name === emoji || `:${name}:` === emoji)?.icon);
  const url = URL.parse((Image.is(icon) ? idOf(icon.url) : idOf(icon)) ?? "");
  return url?.protocol === "https:" && url.href.length <= 1000 ? url.href : undefined;
}

async function count(reaction: Activity, context: EffectContext<unknown>): Promise<void> {
  const { author, local } = context;
  const emoji = emojiOf(reaction);
  if (emoji === undefined) return;
  for (const id of idsOf(reaction.object)) {
    if (!isPost(await context.get(id)) || !(await context.mayRead(id, author))) continue;
    const isListFull = !local && (await context.count(id, EMOJIS)) >= MAX_EMOJIS;
    if (isListFull && !(await context.has(id, EMOJIS, emoji))) continue;
    // An actor counts once. Its latest reaction stands, since that is the one that it will undo.
    await forget(context, id, emoji);
    await context.add(id, reactorsWith(emoji), author, { public: false, activity: reaction.id });
    await context.add(id, EMOJIS, emoji, { public: false, activity: iconOf(reaction, emoji) });
    await context.add(id, EMOJI_REACTIONS, reaction.id, { public: isPublic(reaction) });
  }
}

async function forget(context: EffectContext<unknown>, post: string, emoji: string): Promise<void> {
  const earlier = await context.entry(post, reactorsWith(emoji), context.author);
  if (earlier === undefined) return;
  await context.remove(post, reactorsWith(emoji), context.author);
  await context.remove(post, EMOJI_REACTIONS, earlier.activity);
}

async function uncount(reaction: Activity, context: EffectContext<unknown>): Promise<void> {
  const emoji = emojiOf(reaction);
  if (emoji === undefined) return;
  for (const id of idsOf(reaction.object)) {
    if ((await context.entry(id, reactorsWith(emoji), context.author))?.activity !== reaction.id) continue;
    await forget(context, id, emoji);
    if ((await context.count(id, reactorsWith(emoji))) === 0) await context.remove(id, EMOJIS, emoji);
  }
}

export const reactionEffects: readonly Effect[] = [
  defineEffect(EmojiReact, { alongside: true, serves: [EMOJI_REACTIONS], apply: count, undo: uncount }),
  defineEffect(Like, { alongside: true, apply: count, undo: uncount }),
];

function requireEmoji(given: string | Emoji): string {
  const emoji = emojiIn(typeof given === "string" ? given : given?.name);
  if (emoji !== undefined) return emoji;
  throw new Refusal(400, "invalid-emoji", "A reaction is one emoji, or an Emoji whose name is like :blobcat:.");
}

/** Reacts to a post on any server. Reacting again with the same emoji does nothing. */
export async function react(
  server: Server,
  account: AccountName,
  given: string | Resource,
  emoji: string | Emoji,
): Promise<void> {
  const [content, sender] = [requireEmoji(emoji), await requireAccount(server, account)];
  if (typeof emoji === "string" && SHORTCODE.test(emoji)) {
    throw new Refusal(400, "invalid-emoji", `Other servers need the picture of ${emoji}. Give an Emoji with its icon.`);
  }
  const post = await postFor(server, sender, idOf(given));
  if (await server.entry(post, reactorsWith(content), sender.id)) return;
  await server.transact((context) => storeFetched(context, post));
  const addressing = { to: idOf(post.attributedTo), cc: isListed(post) ? [PUBLIC, sender.followers] : undefined };
  const tag = typeof emoji === "string" ? undefined : emoji;
  await server.send(sender, EmojiReact.create({ object: post.id, content, tag, ...addressing }));
}

/** Takes a reaction back, if there is one. */
export async function unreact(
  server: Server,
  account: AccountName,
  post: string | Resource,
  emoji: string | Emoji,
): Promise<void> {
  const sender = await requireAccount(server, account);
  const entry = await server.entry({ id: idOf(post) ?? "" }, reactorsWith(requireEmoji(emoji)), sender.id);
  if (entry !== undefined) await server.send(sender, Undo.create({ object: entry.activity }));
}

/** The emojis on a post, the most used first. Of another server's post, only the reactions that came here are known. */
export async function reactionsTo(
  server: Server,
  given: string | Resource,
  options: ReadOptions = {},
): Promise<Reaction[]> {
  const post = await readOne(server, idOf(given), await readerIdOf(server, options));
  if (post === undefined) return [];
  const oldestFirst = (await server.entries(post, EMOJIS, { limit: 2 * MAX_EMOJIS })).reverse();
  const reactions = oldestFirst.map(async ({ item: emoji, activity: icon }) => {
    return { emoji, count: await server.count(post, reactorsWith(emoji)), icon };
  });
  return (await Promise.all(reactions)).sort((one, other) => other.count - one.count);
}
