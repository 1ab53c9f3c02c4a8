import type { ASObject } from "../../index.js";
import type { Post, Stored } from "../posts.js";

/** What every page's template is given. All that it holds is public. */
export interface PageView {
  /** The page's address, on the server's own origin. */
  readonly url: URL;
}

/** An account and a page of its posts, newest first. */
export interface ProfileView extends PageView {
  readonly profile: Stored<ASObject>;
  /** `name@host`. */
  readonly handle: string;
  /** Its pinned posts, on the first page alone. */
  readonly pinned: readonly Post[];
  readonly posts: readonly Post[];
  /** The address of the next page, if there is one. */
  readonly next: string | undefined;
}

/** A local post, with the posts above and below it in its thread. */
export interface PostView extends PageView {
  readonly post: Post;
  readonly ancestors: readonly Post[];
  readonly descendants: readonly Post[];
}

/** A page of the posts with a hashtag, newest first. */
export interface HashtagView extends PageView {
  /** Without its `#`. */
  readonly hashtag: string;
  readonly posts: readonly Post[];
  /** The address of the next page, if there is one. */
  readonly next: string | undefined;
}

/**
 * Writes a page in place of the built-in one, as a whole HTML document or a `Response`. Pass each post's HTML through
 * `sanitizeHtml`, and any other text through `escapeHtml`.
 */
export type PageTemplate<View> = (view: View) => string | Response | Promise<string | Response>;

/** The pages that browsers get. A template replaces one, and `false` switches it off. */
export interface PageTemplates {
  readonly profile?: PageTemplate<ProfileView> | false | undefined;
  readonly post?: PageTemplate<PostView> | false | undefined;
  readonly hashtag?: PageTemplate<HashtagView> | false | undefined;
}
