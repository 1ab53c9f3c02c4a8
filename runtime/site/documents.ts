import {
  Article,
  type ASObject,
  Audio,
  Create,
  Delete,
  Document,
  Image,
  Note,
  Person,
  Tombstone,
  Update,
  Video,
} from "../../generated/activitystreams/types.js";
import { tagValue } from "../instance/html/tags.js";
import { PUBLIC } from "../model/value.js";
import { publishedKeys } from "../pub/accounts/profile.js";
import type { Enclosure } from "./feed/feed.js";
import { Layout, REACTIONS } from "./layout.js";
import { filterableLanguage, withTablesAsLines } from "./mastodon.js";
import { type Post, versionOf } from "./posts.js";
import type { SiteState } from "./state.js";

interface Addressing {
  readonly to: string;
  readonly cc: readonly string[];
}

function attachmentOf({ url, mediaType, name }: Enclosure): Document {
  const kind = [Image, Audio, Video].find((type) => mediaType?.startsWith(`${type.definition.name.toLowerCase()}/`));
  return (kind ?? Document).create({ url, mediaType, name });
}

/** Enclosures come first, since Mastodon plays a podcast only if it is the first attachment. */
function attachmentsOf({ body: { attachments: enclosures }, pictures = [] }: Post): Document[] {
  const altTextOf = (url: string): string | undefined => pictures.find((picture) => picture.url === url)?.name;
  const others = pictures.filter(({ url }) => !enclosures.some((enclosure) => enclosure.url === url));
  return [
    ...enclosures.map((enclosure) => attachmentOf({ ...enclosure, name: enclosure.name ?? altTextOf(enclosure.url) })),
    ...others.map(({ url, mediaType, name }) => Image.create({ url, mediaType, name })),
  ];
}

/** A site's actor, posts and activities as values. They depend on its state alone, so a rebuild changes nothing. */
export class SiteDocuments {
  readonly layout: Layout;
  readonly actorId: string;
  readonly #state: SiteState;

  constructor(state: SiteState) {
    this.#state = state;
    this.layout = new Layout(state.origin);
    this.actorId = this.layout.of("actor");
  }

  /** `name@host`. */
  get handle(): string {
    return `${this.#state.user}@${new URL(this.#state.origin).host}`;
  }

  async actor(): Promise<Person> {
    const { layout } = this;
    const { user, inbox = layout.of("inbox"), profile } = this.#state;
    return Person.create({
      id: this.actorId,
      preferredUsername: user,
      ...profile,
      icon: profile.icon && Image.create({ url: profile.icon }),
      inbox,
      outbox: layout.of("outbox"),
      followers: layout.of("followers"),
      following: layout.of("following"),
      liked: layout.of("liked"),
      endpoints: this.#state.inbox && { sharedInbox: inbox },
      manuallyApprovesFollowers: false,
      discoverable: true,
      ...(await publishedKeys(this.actorId, this.#state.keys)),
    });
  }

  /** A post, or what is left of it. */
  object(post: Post): ASObject {
    const { slug, published, updated, deleted, body } = post;
    const { type, url, name, summary, language, tags } = body;
    const id = this.layout.post(slug);
    if (deleted !== undefined) return Tombstone.create({ id, formerType: type, published, deleted });
    // Mastodon shows only the title and summary of an `Article`.
    const content = type === "Note" ? withTablesAsLines(body.content) : body.content;
    const attachments = attachmentsOf(post);
    const reactions = REACTIONS.map((reaction) => [reaction, this.layout.partOfPost(slug, reaction)]);
    return (type === "Article" ? Article : Note).create({
      ...{ id, attributedTo: this.actorId, ...this.#addressing(post), url, name, summary, published, updated, content },
      contentMap: language === undefined ? undefined : { [filterableLanguage(language)]: content },
      tag: tags.length > 0 ? tags.map(tagValue) : undefined,
      attachment: attachments.length > 0 ? attachments : undefined,
      ...(this.#state.inbox !== undefined && Object.fromEntries(reactions)),
    });
  }

  create(post: Post): Create {
    const id = this.layout.partOfPost(post.slug, "create");
    return Create.create({ id, ...this.#about(post), published: post.published });
  }

  update(post: Post): Update {
    const id = this.layout.change(this.layout.post(post.slug), "update", versionOf(post));
    return Update.create({ id, ...this.#about(post), published: post.updated });
  }

  delete(post: Post): Delete {
    const id = this.layout.change(this.layout.post(post.slug), "delete", versionOf(post));
    return Delete.create({ id, ...this.#about(post), published: post.deleted });
  }

  async updateOfProfile(): Promise<Update> {
    const { profile } = this.#state;
    const id = this.layout.change(this.actorId, "update", versionOf(profile));
    const object = await this.actor();
    return Update.create({ id, actor: this.actorId, ...this.#addressing(), object, published: profile.updated });
  }

  #about(post: Post): Addressing & { actor: string; object: ASObject } {
    return { actor: this.actorId, ...this.#addressing(post), object: this.object(post) };
  }

  #addressing(post?: Post): Addressing {
    const mentioned = post?.body.tags.filter(({ type }) => type === "Mention").map(({ href }) => href) ?? [];
    return { to: PUBLIC, cc: [this.layout.of("followers"), ...mentioned] };
  }
}
