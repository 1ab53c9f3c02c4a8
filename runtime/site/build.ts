import { Client } from "../client/client.js";
import { httpUrlOf } from "../client/url.js";
import { TAG_URL } from "../instance/html/tags.js";
import { FedloomError } from "../model/errors.js";
import { toArray } from "../model/value.js";
import { checkName, generateKeys } from "../pub/accounts/profile.js";
import { systemClock } from "../pub/clock.js";
import { fill, resolveOrigin, resolvePaths } from "../pub/http/paths.js";
import { findAliases, findAuthor } from "./author.js";
import { formatDate } from "./feed/dates.js";
import type { Feed } from "./feed/feed.js";
import { loadFeed } from "./feed/load.js";
import { Layout } from "./layout.js";
import { OutputFolder } from "./output.js";
import { archive, mergePosts, nextVersion, versionOf } from "./posts.js";
import { checkTemplate, renderPost } from "./render.js";
import { allowsPrivateNetwork, type SiteOptions } from "./server.js";
import { type Profile, type SiteState, StateFolder } from "./state.js";
import { type WrittenSite, writeSite } from "./write.js";

/** What `buildSite` takes. */
export interface BuildOptions extends SiteOptions {
  /** RSS, Atom or JSON Feed: its bytes, its text, or a `URL` to fetch it from. */
  readonly feed: Uint8Array | string | URL;
  /** Where `out` is served, as in `https://blog.example`. */
  readonly origin: string | URL;
  /** The name in the site's handle. */
  readonly user: string;
  /** The inbox's URL, or just the origin of the server that has it. It is remembered. */
  readonly inbox?: string | undefined;
  /** The handle of an account that each post mentions. */
  readonly author?: string | undefined;
  /** The default is `Note`. */
  readonly type?: "Note" | "Article" | undefined;
  /** HTML with `{title}`, `{content}`, `{summary}`, `{link}`, `{url}`, `{tags}` and `{author}`. */
  readonly template?: string | undefined;
  /** Where a hashtag leads. The default is `/tags/{tag}/`. */
  readonly tagUrl?: string | undefined;
  /** The URL of the actor's picture, in place of the feed's. */
  readonly icon?: string | undefined;
  /** The feed's encoding, whatever it declares. */
  readonly encoding?: string | undefined;
  /** Lets Mastodon's full-text search find the posts. It does not by default. */
  readonly indexable?: boolean | undefined;
  /** The handles or ids of accounts that may move their followers to this site. */
  readonly alsoKnownAs?: string | readonly string[] | undefined;
  /** The longest feed that is read. The default is 64 MiB. */
  readonly maxFeedBytes?: number | undefined;
}

/** What a build did. */
export interface BuildResult extends WrittenSite {
  readonly added: number;
  readonly edited: number;
  readonly warnings: readonly string[];
}

function urlOption(name: string, text: string, base?: string): URL {
  const url = httpUrlOf(text, base);
  if (url !== undefined) return url;
  throw new FedloomError("invalid-option", `The ${name} must be an http or https URL, but is ${JSON.stringify(text)}.`);
}

function inboxOf(given: string, user: string): string {
  const { origin, pathname } = urlOption("inbox", given);
  return origin + (pathname === "/" ? fill(resolvePaths().inbox, user) : pathname);
}

async function checkContinuity(
  earlier: SiteState | undefined,
  options: BuildOptions,
  origin: string,
  folder: StateFolder,
): Promise<void> {
  if (earlier === undefined && (await new OutputFolder(options.out, new Layout(origin)).hasActor())) {
    const advice = `Restore it or name it with --state. To start again with new keys, delete ${options.out}/fediverse.`;
    throw new FedloomError(
      "site-state-missing",
      `The site has an actor, but its state is not in ${folder.path}. ${advice}`,
    );
  }
  if (earlier !== undefined && (earlier.origin !== origin || earlier.user !== options.user)) {
    const owner = `${folder.path} is the state of ${earlier.user} at ${earlier.origin}, whose ids cannot change`;
    throw new FedloomError("site-mismatch", `${owner}. For another actor, give another --out, or delete both folders.`);
  }
}

/** The profile after a build. It gets a new `updated` if there is a change to tell followers of, a new inbox included. */
function nextProfile(
  feed: Feed,
  earlier: SiteState | undefined,
  next: Pick<SiteState, "user" | "inbox"> & Pick<Profile, "icon" | "indexable" | "alsoKnownAs">,
  now: number,
): Profile {
  const shown = {
    name: feed.title || next.user,
    summary: feed.description || undefined,
    url: feed.homePage,
    icon: next.icon ?? feed.icon,
    indexable: next.indexable,
    alsoKnownAs: next.alsoKnownAs,
  };
  if (earlier === undefined) {
    const [first = formatDate(now)] = feed.entries.flatMap(({ published }) => published ?? []).sort();
    return { ...shown, published: first };
  }
  const { published, updated, ...before } = earlier.profile;
  const isSame = JSON.stringify(before) === JSON.stringify(shown) && next.inbox === earlier.inbox;
  const isNews = !isSame && earlier.inbox !== undefined;
  return { ...shown, published, updated: isNews ? nextVersion(versionOf(earlier.profile), now) : updated };
}

/** Reads a feed, and writes into a static site the files that make it an actor. It sends nothing to followers. */
export async function buildSite(options: BuildOptions): Promise<BuildResult> {
  const { user, type = "Note", template, tagUrl = TAG_URL, encoding, clock = systemClock } = options;
  const origin = resolveOrigin(options.origin);
  checkName(user);
  urlOption("tag URL", tagUrl, origin);
  if (template !== undefined) checkTemplate(template);
  const icon = options.icon && urlOption("icon", options.icon, origin).href;
  const folder = await StateFolder.of(options);
  const earlier = await folder.read();
  await checkContinuity(earlier, options, origin, folder);
  const inbox = options.inbox === undefined ? earlier?.inbox : inboxOf(options.inbox, user);
  if (inbox === undefined && options.database !== undefined) {
    throw new FedloomError("invalid-option", "A database is only used by an inbox. Give its URL with --inbox.");
  }

  const allowPrivateNetwork = allowsPrivateNetwork(options, { origin, inbox });
  const client = new Client({ transport: options.transport, allowPrivateNetwork });
  const feed = await loadFeed(options.feed, client, { origin, encoding, maxBytes: options.maxFeedBytes });
  const warnings = [...feed.warnings];
  const author =
    options.author === undefined ? undefined : await findAuthor(options.author, earlier?.author, client, warnings);
  const aliases = toArray(options.alsoKnownAs);
  const aliasIds = aliases.length === 0 ? undefined : await findAliases(aliases, earlier?.aliasIds, client);
  const alsoKnownAs = aliasIds && [...new Set(Object.values(aliasIds))];

  const now = clock.now();
  const mention = author && { type: author.type, name: author.name, href: author.href };
  const style = { origin, type, template, tagUrl, author: mention };
  const known = earlier?.posts ?? [];
  const posts = mergePosts(known, feed.entries, (entry) => renderPost(entry, style), now);
  const state: SiteState = {
    hidden: [],
    ...earlier,
    ...{ origin, user, inbox, author, aliasIds },
    keys: earlier?.keys ?? (await generateKeys(new Layout(origin).of("actor"))),
    profile: nextProfile(
      feed,
      earlier,
      { user, icon, inbox, indexable: options.indexable || undefined, alsoKnownAs },
      now,
    ),
    // Until a build has published an inbox, nobody can be following.
    posts: earlier?.inbox === undefined ? posts.map(archive) : posts,
  };
  const versions = new Map(known.map((post) => [post.slug, versionOf(post)]));
  const edited = posts.filter((post) => (versions.get(post.slug) ?? versionOf(post)) !== versionOf(post)).length;
  const written = await writeSite(state, folder, options);
  for (const path of await new OutputFolder(options.out, new Layout(origin)).unusableHeadersFiles()) {
    warnings.push(
      `${path} is not JSON with a list of "headers", or has "routes", so no content types were added to it.`,
    );
  }
  return { ...written, added: posts.length - known.length, edited, warnings };
}
