import { FedloomError, type NoteInput, type Resource } from "../../index.js";

/** Who may read a post, in Mastodon's terms. An unlisted post is public, but stays off the pages of hashtags. */
export type Visibility = "public" | "unlisted" | "followers" | "direct";

/** A picture, a sound or a film that the application hosts. */
export interface Attachment {
  readonly url: string | URL;
  /** Default: what the URL's file extension suggests. */
  readonly mediaType?: string | undefined;
  /** Describes it to those who cannot see or hear it. */
  readonly alt?: string | undefined;
}

/** The choices of a new poll. */
export interface PollInput {
  /** At least two, each different from the others. */
  readonly options: readonly string[];
  /** When it closes. Without one, it is open until `closePoll`. */
  readonly endTime?: Date | string | undefined;
  /** Whether a voter may choose several options. Default: `false`. */
  readonly multiple?: boolean | undefined;
}

/** What a post is made of. Give at most one of `text`, `markdown` and `html`. */
export interface PostInput<Value extends Resource = Resource, Fields = NoteInput> {
  /** Plain text, in which handles, hashtags and URLs become links. */
  readonly text?: string | undefined;
  /** The same, as Markdown. */
  readonly markdown?: string | undefined;
  /** HTML, which is sanitised. It mentions nobody, whatever it says. */
  readonly html?: string | undefined;
  /** Default: `public`. A reply to an unlisted post is unlisted, and a reply to a private one is direct. */
  readonly visibility?: Visibility | undefined;
  /** The language of the text, such as `en`. */
  readonly language?: string | undefined;
  /** Plain text that readers see first, and that hides the rest until they ask for it. */
  readonly contentWarning?: string | undefined;
  readonly attachments?: readonly Attachment[] | undefined;
  /** The post that this one answers, or its URL. Its author is mentioned. */
  readonly replyTo?: string | Resource | undefined;
  /** The post that this one quotes, or its URL. Its author is asked for consent. */
  readonly quote?: string | Resource | undefined;
  /** Who may quote this post without waiting for an answer. Default: `anybody`. A private post cannot be quoted. */
  readonly quotableBy?: "anybody" | "followers" | "nobody" | "approval" | undefined;
  readonly poll?: PollInput | undefined;
  /** A generated type to post. Default: `Note`, or `Question` with a `poll`. */
  readonly type?: { readonly create: (fields: Fields) => Value } | undefined;
  /** Further fields of the type. Addressees, tags and attachments are added to those that the other members give. */
  readonly fields?:
    | NoInfer<Omit<NonNullable<Fields>, "content"> & { readonly content?: string | undefined }>
    | undefined;
}

/** A `PostInput` of any type. */
export type AnyPostInput = Omit<PostInput, "type"> & {
  readonly type?: { readonly create: (fields: never) => Resource } | undefined;
};

const isText = (value: unknown): boolean => typeof value === "string";
const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;
const isPostOrUrl = (value: unknown): boolean => isText(value) || isText((value as Resource | null)?.id);
const isOneOf = (...choices: string[]): Check => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value as string),
];

type Check = readonly [expected: string, fits: (value: unknown) => boolean];

const CHECKS: Readonly<Record<keyof PostInput, Check>> = {
  text: ["a string", isText],
  markdown: ["a string", isText],
  html: ["a string", isText],
  visibility: isOneOf("public", "unlisted", "followers", "direct"),
  language: [
    "a language tag, such as en",
    (value) => isText(value) && /^[a-z]{2,8}(?:-[a-z\d]{1,8})*$/i.test(`${value}`),
  ],
  contentWarning: ["a string", isText],
  attachments: ["an array of { url, mediaType, alt }", (value) => Array.isArray(value) && value.every(isObject)],
  replyTo: ["a URL, or a post with an id", isPostOrUrl],
  quote: ["a URL, or a post with an id", isPostOrUrl],
  quotableBy: isOneOf("anybody", "followers", "nobody", "approval"),
  poll: ["{ options, endTime, multiple }", isObject],
  type: ["a generated type, such as Article", (value) => typeof (value as PostInput["type"])?.create === "function"],
  fields: ["an object", isObject],
};

export function invalidPost(reason: string): FedloomError {
  return new FedloomError("invalid-note", reason);
}

/** Refuses a misspelt or mistyped member, which would otherwise be ignored, and might make a private post public. */
export function checkInput(input: AnyPostInput): void {
  if (!isObject(input) || "$is" in input)
    throw invalidPost("A post is given as { text }. For a ready value, use `send`.");
  for (const [name, value] of Object.entries(input)) {
    if (!Object.hasOwn(CHECKS, name)) {
      throw invalidPost(
        `A post has no "${name}". It takes ${Object.keys(CHECKS).join(", ")}; a type's own go in fields.`,
      );
    }
    const [expected, fits] = CHECKS[name as keyof PostInput];
    if (value !== undefined && !fits(value)) throw invalidPost(`A post's "${name}" must be ${expected}.`);
  }
  const bodies = [input.text, input.markdown, input.html].filter((body) => body !== undefined);
  if (bodies.length > 1) throw invalidPost("Give only one of text, markdown and html.");
  const hasMore = input.attachments?.length || input.quote || input.poll || input.type || input.fields;
  if (!bodies[0]?.trim() && !hasMore) throw invalidPost("The note is empty.");
}
