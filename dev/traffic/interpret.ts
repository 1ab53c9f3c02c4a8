import {
  Article,
  Audio,
  Collection,
  Event,
  Image,
  Note,
  Page,
  Question,
  Video,
} from "../../generated/activitystreams/index.js";
import { Create, first, idOf, type Registry, type Resource, textOf, Update } from "../../runtime/index.js";
import { outline } from "../../runtime/inspect/outline.js";
import { htmlToText } from "../../runtime/instance/html/sanitize.js";
import { parseJsonLd } from "../../runtime/jsonld/index.js";
import { messageOf } from "../errors.js";
import type { Card, Interpretation } from "../protocol.js";

/** The types that Mastodon shows as posts. */
const POST_TYPES = [Note, Question, Article, Page, Event, Image, Video, Audio] as const;

function optionsOf({ oneOf = [], anyOf = [] }: Question): Card["options"] {
  return [...oneOf, ...anyOf].filter(Note.is).map((option) => {
    const replies = first(option.replies);
    return { name: textOf(option, "name") ?? "", votes: (Collection.is(replies) && replies.totalItems) || 0 };
  });
}

/** The post that a value is, or that it creates or updates, as a timeline shows it. */
export function cardOf(value: Resource): Card | undefined {
  const subject = Create.is(value) || Update.is(value) ? first(value.object) : value;
  const type = POST_TYPES.find((candidate) => candidate.is(subject));
  if (type === undefined) return undefined;
  const post = subject as Note;
  const html = textOf(post, "content") ?? textOf(post, "summary");
  return {
    id: post.id,
    author: idOf(post.attributedTo),
    type: type.name,
    title: textOf(post, "name"),
    text: html && htmlToText(html),
    isReply: post.inReplyTo !== undefined,
    options: Question.is(subject) ? optionsOf(subject) : [],
  };
}

export async function interpret(text: string, registry: Registry): Promise<Interpretation> {
  try {
    const value = await parseJsonLd(text, { registry });
    return { outline: outline(value, registry), problems: registry.validate(text), card: cardOf(value) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}
